from django.urls import path

from margin.dashboard.rulebooks.views import choosing, records, reference

urlpatterns = [
    path("rules/", reference.Articles.as_view(), name="articles"),
    path("rules/parameters/", reference.Parameters.as_view(), name="parameters"),
    path("rules/periods/", records.Periods.as_view(), name="periods"),
    path("rules/choose/", choosing.ChooseRules.as_view(), name="choose"),
    path("rules/amendments/", records.Amendments.as_view(), name="amendments"),
    path("rules/special-requirements/", records.SpecialRequirements.as_view(), name="special"),
    path("rules/<slug:rulebook>/<slug:slug>/", reference.ArticlePage.as_view(), name="article"),
]
