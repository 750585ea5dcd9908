from datetime import time

from margin.crosses.models import Cross, MarketMakerRequest
from tests.desk import DAY
from tests.walk import ALL, Route, resource

KEEPERS = {"regulator", "clerk"}
REPORTERS = {*KEEPERS, "officer"}

ROUTES = {
    "crosses:list": Route(ALL),
    "crosses:cross": Route(ALL),
    "crosses:procedure": Route(ALL),
    **resource("cross-rules", ALL, write=KEEPERS),
    **resource("crosses", ALL, write=REPORTERS),
    **resource("market-maker-requests", ALL, write=REPORTERS),
    "api:crosses-check": Route(ALL),
    "api:crosses-allocation": Route(ALL),
}


def furnish(desk):
    times = {"initial_order_at": time(10), "opposite_order_at": time(10)}
    cross = Cross.unscoped.create(
        participant=desk.alpha, reference="ALPHA-1", date=DAY, product="sxf", quantity=1, **times
    )
    MarketMakerRequest.unscoped.create(cross=cross, market_maker="For Alpha", requested=1)
