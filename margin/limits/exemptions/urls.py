from django.urls import path

from margin.limits.exemptions import views

urlpatterns = [
    path("exemptions/", views.ExemptionList.as_view(), name="list"),
    path("exemptions/new/", views.RequestPage.as_view(), name="request"),
    path("exemptions/<int:pk>/", views.ExemptionPage.as_view(), name="detail"),
    path("exemptions/<int:pk>/grant/", views.GrantPage.as_view(), name="grant"),
    path("exemptions/<int:pk>/refuse/", views.RefusePage.as_view(), name="refuse"),
]
