from decimal import Decimal

from margin.studies.requests import request_stress
from margin.studies.tasks import compute
from tests.desk import DAY
from tests.walk import Route, resource

AUTHORS = {"regulator", "officer"}
READERS = AUTHORS | {"auditor"}
KINDS = ("stress", "breaking-point", "impact")

ROUTES = {
    **{f"studies:{name}": Route(READERS) for name in ("list", "study", "participants", "accounts", "articles")},
    **{f"studies:{kind}": Route(AUTHORS, AUTHORS) for kind in KINDS},
    **{f"api:studies-{kind}": Route(AUTHORS, AUTHORS) for kind in KINDS},
    # Only its author deletes a study, and the one furnished is an officer's.
    "studies:delete": Route(AUTHORS, {"officer"}),
    **resource("studies", READERS, {"officer"}),
    **resource("study-accounts", READERS),
    **resource("study-participants", READERS),
}


def furnish(desk):
    desk.hold(desk.account("STUDIED", "inventory"), 1000, desk.usd)
    for part in request_stress(desk.user("officer"), DAY, currency_move=Decimal(5)).parts.all():
        compute(part.pk)
