from margin.doubts import findings
from margin.doubts.maturities import matured_bond
from tests.desk import DAY
from tests.walk import ALL, Route

CONFIRMERS = ALL - {"auditor"}

ROUTES = {
    "doubts:queue": Route(ALL),
    "doubts:confirmed": Route(ALL),
    "doubts:confirm": Route(CONFIRMERS, write=CONFIRMERS),
    "api:doubts-list": Route(ALL),
    "api:confirmations-list": Route(ALL, write=CONFIRMERS),
}


def furnish(desk):
    findings.follow(desk.alpha.pk, [findings.MATURED], [matured_bond("B04", DAY)])
