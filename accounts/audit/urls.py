from django.urls import path

from accounts.audit import views

urlpatterns = [
    path("audit/", views.Trail.as_view(), name="trail"),
    path("audit/<int:pk>/", views.EventPage.as_view(), name="event"),
]
