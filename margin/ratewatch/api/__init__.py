from margin.ratewatch.api.reports import BacktestViewSet, RatesInForceViewSet, ViolationSummaryViewSet
from margin.ratewatch.api.requests import RequestViewSet

ROUTES = {
    "rates-in-force": RatesInForceViewSet,
    "violation-summary": ViolationSummaryViewSet,
    "rate-backtest": BacktestViewSet,
    "reclassification-requests": RequestViewSet,
}
