from accounts.positions.models import Cover, Issuer
from margin.runs.requests import request_run
from tests.desk import DAY
from tests.walk import ALL, DESK, Route, resource

BOOKKEEPERS = {"officer", "clerk"}
RUNNERS = ALL - {"auditor"}
OPEN_TO_ALL = [
    *("home", "progress", "search", "capital", "requirements", "margin-calls", "findings", "all-findings", "finding"),
    *("participants", "participant", "capital-statement", "capital-figures", "clients", "client", "accounts"),
    *("account", "margin-call-notice", "positions", "snapshots", "cash", "covers", "issuers", "products", "series"),
    *("prices", "case-file"),
]

ROUTES = {
    **{f"dashboard:{name}": Route(ALL) for name in OPEN_TO_ALL},
    "dashboard:guide": Route(BOOKKEEPERS),
    "dashboard:recompute": Route(RUNNERS, write=RUNNERS),
    "dashboard:acknowledge": Route({"regulator"}, write={"regulator"}),
    "dashboard:edit-client": Route(BOOKKEEPERS, write=BOOKKEEPERS),
    **resource("participants", ALL, write={"clerk"}),
    **resource("capital-figures", ALL, write=BOOKKEEPERS),
    **resource("clients", ALL, write=BOOKKEEPERS),
    **resource("accounts", ALL, write=BOOKKEEPERS),
    **resource("snapshots", ALL),
    **resource("positions", ALL, write=BOOKKEEPERS),
    **resource("cash-balances", ALL, write=BOOKKEEPERS),
    **resource("covers", ALL, write=BOOKKEEPERS),
    **resource("issuers", ALL, write={"clerk"}),
    **resource("products", ALL, write={"clerk"}),
    **resource("series", ALL, write={"clerk"}),
    **resource("prices", ALL, write={"clerk"}),
    **resource("run-requests", ALL, write=RUNNERS),
    **resource("runs", DESK),
    **resource("account-results", ALL),
    "api:account-results-margin-call": Route(ALL),
    **resource("capital-results", ALL),
    "api:capital-results-statement": Route(ALL),
    **resource("findings", ALL),
    "api:findings-export": Route(ALL),
    "api:findings-acknowledge": Route((), write={"regulator"}),
    "api:desk-search": Route(ALL),
    "api:desk-missing": Route(BOOKKEEPERS),
}


def furnish(desk):
    account, put = desk.account("ALPHA-1", name="Client of Alpha"), desk.series("put", "120", "1.00")
    desk.hold(account, -5000, put)
    desk.cash(account, "100")
    issuer = Issuer.objects.create(name="A bank", kind="bank")
    Cover.unscoped.create(
        account=account, reference="R1", kind="guarantee", series=put, issuer=issuer, amount=1, deposited_on=DAY
    )
    request_run(DAY, desk.alpha.pk, desk.user("officer"))
