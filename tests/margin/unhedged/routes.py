from margin.unhedged.models import CurrencyElection
from tests.desk import DAY
from tests.walk import ALL, Route, resource

ELECTORS = {"officer", "clerk"}

ROUTES = {
    "unhedged:overview": Route(ALL),
    "unhedged:currency": Route(ALL, arguments=lambda desk: [desk.alpha.pk, "USD"]),
    "unhedged:elections": Route(ALL),
    "unhedged:elect": Route(ELECTORS, write=ELECTORS),
    "unhedged:edit": Route(ELECTORS, write=ELECTORS),
    **resource("currency-elections", ALL, write=ELECTORS),
    "api:currency-margins-list": Route(ALL),
}


def furnish(desk):
    CurrencyElection.unscoped.create(participant=desk.alpha, effective_from=DAY)
    desk.hold(desk.account("F1", "inventory"), 1000, desk.usd)
