from margin.ratewatch.models import ReclassificationRequest
from tests.rates import routes as market
from tests.walk import ALL, Route, resource

REGULATOR, KEEPERS = {"regulator"}, {"regulator", "clerk"}
READ_BY_ALL = ("rates", "series", "pair", "violations", "backtest", "closes", "groups", "requests")
REGULATORS_FORMS = ("publish_tracking", "amend_tracking", "review", "reclassify")

ROUTES = {
    **{f"ratewatch:{name}": Route(ALL) for name in READ_BY_ALL},
    **{f"ratewatch:{name}": Route(REGULATOR, write=REGULATOR) for name in REGULATORS_FORMS},
    **{f"ratewatch:{name}": Route(KEEPERS, write=KEEPERS) for name in ("publish", "amend", "confirm")},
    "ratewatch:new_request": Route({"officer"}, write={"officer"}),
    "ratewatch:request": Route(ALL, write=REGULATOR),
    **{f"api:{name}-list": Route(ALL) for name in ("rates-in-force", "violation-summary", "rate-backtest")},
    **resource("reclassification-requests", ALL, write={"officer"}),
    "api:reclassification-requests-approve": Route((), write=REGULATOR),
    "api:reclassification-requests-refuse": Route((), write=REGULATOR),
}


def furnish(desk):
    market.furnish(desk)
    ReclassificationRequest.unscoped.create(participant=desk.alpha, currency=desk.usd, group=2, evidence="Evidence")
