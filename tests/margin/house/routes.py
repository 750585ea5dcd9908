from margin.house.models import HouseRate
from tests.desk import DAY
from tests.securities import holder, result, security
from tests.walk import ALL, Route, resource

KEEPERS = {"officer", "clerk"}

ROUTES = {
    "house:rates": Route(ALL),
    "house:calls": Route(ALL),
    "api:house-calls-list": Route(ALL),
    **{f"house:{name}": Route(KEEPERS, write=KEEPERS) for name in ("new", "edit", "delete")},
    **resource("house-rates", ALL, write=KEEPERS),
    "api:house-figures-detail": Route(ALL, arguments=lambda desk: [result(desk.under_house_rates).pk]),
}


def furnish(desk):
    share = security("HOUSE", close="20")
    HouseRate.unscoped.create(participant=desk.alpha, underlying=share, rate=75, effective_from=DAY)
    desk.under_house_rates = holder(desk, (100, share), number="HOUSE", cash=-800)
