from margin.contracts.models import Fixing
from tests.desk import DAY
from tests.walk import ALL, Route, resource

KEEPERS = {"regulator", "clerk"}

ROUTES = {
    "contracts:products": Route(ALL),
    "contracts:product": Route(ALL),
    "contracts:settlement": Route(ALL),
    **resource("contract-terms", ALL, write=KEEPERS),
    **resource("eligibility", ALL, write=KEEPERS),
    **resource("fixings", ALL, write=KEEPERS),
    **resource("contracts", ALL),
    "api:contracts-check": Route(ALL),
    "api:settlement-statement": Route(ALL),
}


def furnish(desk):
    Fixing.objects.create(underlying=desk.usd, date=DAY, value="1.2")
