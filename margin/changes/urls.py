from django.urls import path

from margin.changes.views import AccountChangePage, ParticipantChangePage

urlpatterns = [
    path("changes/participants/<int:pk>/", ParticipantChangePage.as_view(), name="participant"),
    path("changes/accounts/<int:pk>/", AccountChangePage.as_view(), name="account"),
]
