from margin.dashboard.api import book, desk, findings, market, results

ROUTES = {
    "participants": book.ParticipantViewSet,
    "capital-figures": book.CapitalFigureViewSet,
    "clients": book.ClientViewSet,
    "accounts": book.AccountViewSet,
    "snapshots": book.SnapshotViewSet,
    "positions": book.PositionViewSet,
    "cash-balances": book.CashBalanceViewSet,
    "covers": book.CoverViewSet,
    "issuers": market.IssuerViewSet,
    "products": market.ProductViewSet,
    "series": market.SeriesViewSet,
    "prices": market.PriceViewSet,
    "run-requests": results.RunRequestViewSet,
    "runs": results.RunViewSet,
    "account-results": results.AccountResultViewSet,
    "capital-results": results.CapitalResultViewSet,
    "findings": findings.FindingViewSet,
    "desk": desk.DeskViewSet,
}
