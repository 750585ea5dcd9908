from django.urls import path

from margin.crosses.views import CrossList, CrossPage, ProcedurePage

urlpatterns = [
    path("crosses/", CrossList.as_view(), name="list"),
    path("crosses/<int:pk>/", CrossPage.as_view(), name="cross"),
    path("crosses/procedure/", ProcedurePage.as_view(), name="procedure"),
]
