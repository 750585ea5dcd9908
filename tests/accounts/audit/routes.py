from tabular.web.actions import Action, report
from tests.walk import Route, resource

ROUTES = {
    "audit:trail": Route({"auditor"}),
    "audit:event": Route({"auditor"}),
    **resource("audit-events", {"auditor"}),
}


def furnish(desk):
    report(Action.FILED, desk.user("officer"), desk.alpha)
