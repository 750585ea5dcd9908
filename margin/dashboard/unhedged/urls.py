from django.urls import path

from margin.dashboard.unhedged.views import CurrencyPage, ElectionList, ElectionPage, Overview

urlpatterns = [
    path("unhedged/", Overview.as_view(), name="overview"),
    path("unhedged/<int:pk>/<path:currency>/", CurrencyPage.as_view(), name="currency"),
    path("unhedged/elections/", ElectionList.as_view(), name="elections"),
    path("unhedged/elections/new/", ElectionPage.as_view(), name="elect"),
    path("unhedged/elections/<int:pk>/", ElectionPage.as_view(), name="edit"),
]
