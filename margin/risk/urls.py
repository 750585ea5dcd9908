from django.urls import path

from margin.risk.views import assumptions, elections, files, proposals

app_name = "risk"
urlpatterns = [
    path("risk/", elections.ElectionList.as_view(), name="elections"),
    path("risk/elections/new/", elections.NewElection.as_view(), name="election-new"),
    path("risk/elections/<int:pk>/", elections.ElectionPage.as_view(), name="election"),
    path("risk/assumptions/", assumptions.AssumptionSetList.as_view(), name="assumption-sets"),
    path("risk/assumptions/new/", proposals.NewAssumptionSet.as_view(), name="assumption-set-new"),
    path("risk/assumptions/<int:pk>/", assumptions.AssumptionSetPage.as_view(), name="assumption-set"),
    path("risk/files/", files.RiskFileList.as_view(), name="files"),
    path("risk/files/new/", files.NewRiskFile.as_view(), name="file-new"),
]
