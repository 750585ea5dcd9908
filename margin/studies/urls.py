from django.urls import path

from margin.studies.views import asking, lists, study

app_name = "studies"
urlpatterns = [
    path("studies/", lists.StudyList.as_view(), name="list"),
    path("studies/stress/", asking.NewStress.as_view(), name="stress"),
    path("studies/breaking-point/", asking.NewBreakingPoint.as_view(), name="breaking-point"),
    path("studies/impact/", asking.NewImpact.as_view(), name="impact"),
    path("studies/<int:pk>/", study.StudyPage.as_view(), name="study"),
    path("studies/<int:pk>/delete/", study.DeleteStudy.as_view(), name="delete"),
    path("studies/<int:pk>/participants/", lists.ParticipantChanges.as_view(), name="participants"),
    path("studies/<int:pk>/accounts/", lists.AccountChanges.as_view(), name="accounts"),
    path("studies/<int:pk>/articles/", lists.ArticleChanges.as_view(), name="articles"),
]
