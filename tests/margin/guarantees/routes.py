from margin.guarantees.models import AccountGuarantee
from tests.desk import DAY
from tests.walk import ALL, Route, resource

KEEPERS = {"officer", "clerk"}

ROUTES = {
    "guarantees:list": Route(ALL),
    **{f"guarantees:{name}": Route(KEEPERS, write=KEEPERS) for name in ("new", "edit")},
    **resource("account-guarantees", ALL, write=KEEPERS),
}


def furnish(desk):
    accounts = {"account": desk.account("GUARANTEED"), "guarantor": desk.account("GUARANTOR")}
    AccountGuarantee.unscoped.create(**accounts, parties="clients", has_consent=True, effective_from=DAY)
