from django.urls import path

from margin.dashboard.doubts import views

urlpatterns = [
    path("doubts/", views.Queue.as_view(), name="queue"),
    path("doubts/confirmed/", views.Confirmations.as_view(), name="confirmed"),
    path("doubts/<int:pk>/confirm/", views.Confirm.as_view(), name="confirm"),
]
