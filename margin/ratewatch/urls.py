from django.urls import path

from margin.ratewatch.views import comparison, groups, series, table, violations

urlpatterns = [
    path("rates/", table.Rates.as_view(), name="rates"),
    path("rates/<int:pk>/", series.SeriesPage.as_view(), name="series"),
    path("rates/pairs/<int:pk>/", series.PairPage.as_view(), name="pair"),
    path("rates/publish/", table.Publish.as_view(), name="publish"),
    path("rates/publish/<int:pk>/", table.Publish.as_view(), name="amend"),
    path("rates/pairs/publish/", table.PublishTracking.as_view(), name="publish_tracking"),
    path("rates/pairs/publish/<int:pk>/", table.PublishTracking.as_view(), name="amend_tracking"),
    path("rates/violations/", violations.Violations.as_view(), name="violations"),
    path("rates/backtest/", comparison.Comparison.as_view(), name="backtest"),
    path("closes/", series.Closes.as_view(), name="closes"),
    path("closes/<int:pk>/confirm/", series.ConfirmClose.as_view(), name="confirm"),
    path("currency-groups/", groups.Groups.as_view(), name="groups"),
    path("currency-groups/review/", groups.Review.as_view(), name="review"),
    path("currency-groups/reclassify/", groups.Reclassify.as_view(), name="reclassify"),
    path("currency-groups/requests/", groups.Requests.as_view(), name="requests"),
    path("currency-groups/requests/new/", groups.NewRequest.as_view(), name="new_request"),
    path("currency-groups/requests/<int:pk>/", groups.RequestPage.as_view(), name="request"),
]
