from django.urls import path

from margin.guarantees.views import GuaranteePage, Guarantees

urlpatterns = [
    path("account-guarantees/", Guarantees.as_view(), name="list"),
    path("account-guarantees/new/", GuaranteePage.as_view(), name="new"),
    path("account-guarantees/<int:pk>/", GuaranteePage.as_view(), name="edit"),
]
