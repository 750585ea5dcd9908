from django.urls import path

from margin.house import views

urlpatterns = [
    path("house-rates/", views.HouseRates.as_view(), name="rates"),
    path("house-calls/", views.HouseCalls.as_view(), name="calls"),
    path("house-rates/new/", views.NewHouseRate.as_view(), name="new"),
    path("house-rates/<int:pk>/", views.EditHouseRate.as_view(), name="edit"),
    path("house-rates/<int:pk>/delete/", views.DeleteHouseRate.as_view(), name="delete"),
]
