from margin.runs.requests import request_run
from tests.margin.changes.days import MONDAY
from tests.walk import ALL, Route

ROUTES = {
    "changes:account": Route(ALL),
    "changes:participant": Route(ALL),
    "api:account-changes-detail": Route(ALL),
    "api:participant-changes-detail": Route(ALL),
    "api:participant-changes-accounts": Route(ALL),
}


def furnish(desk):
    account = desk.account("ALPHA-1", "inventory")
    desk.hold(account, -5, desk.series("put", "120", "1.00"))
    desk.close("USD", "1.19", MONDAY)
    desk.hold(account, -7, desk.series("put", "120", "1.50", day=MONDAY), MONDAY)
    request_run(MONDAY, desk.alpha.pk)
