from django.urls import path

from margin.limits.reports.views import immediate, weekly

_VERSION = "weekly-reports/<int:pk>/versions/<int:number>/"

urlpatterns = [
    path("weekly-reports/", weekly.WeeklyList.as_view(), name="weeklies"),
    path("weekly-reports/who-has-filed/", weekly.WeekPage.as_view(), name="week"),
    path("weekly-reports/<int:pk>/", weekly.ReportPage.as_view(), name="weekly"),
    path("weekly-reports/<int:pk>/file/", weekly.FilePage.as_view(), name="file"),
    path("weekly-reports/<int:pk>/correct/", weekly.CorrectPage.as_view(), name="correct"),
    path(_VERSION, weekly.ReportPage.as_view(), name="version"),
    path(f"{_VERSION}differences/", weekly.DifferencesPage.as_view(), name="differences"),
    path("immediate-reports/", immediate.ImmediateList.as_view(), name="immediates"),
    path("immediate-reports/new/", immediate.NewImmediatePage.as_view(), name="new-immediate"),
    path("immediate-reports/<int:pk>/", immediate.ImmediatePage.as_view(), name="immediate"),
]
