from tests.accounts.uploads.sending import send
from tests.walk import ALL, Route, resource

SENDERS = ALL - {"auditor"}
FEEDERS = {"officer", "clerk"}
STEPS = ("restate", "confirm", "discard", "resend")


def table(read, write=()):
    return Route(read, write, arguments=lambda desk: ["clients"], shared=True)


ROUTES = {
    **{f"uploads:{name}": Route(ALL) for name in ("list", "tables", "detail", "original", "errors")},
    **{f"uploads:{name}": Route(FEEDERS, FEEDERS) for name in (*STEPS, "answer")},
    "uploads:new": table(FEEDERS, FEEDERS),
    "uploads:template": table(ALL),
    "uploads:export": table(ALL),
    **resource("uploads", ALL),
    "api:uploads-list": Route(ALL, SENDERS),
    **{f"api:uploads-{name}": Route(ALL) for name in ("problems", "causes", "set-aside", "errors", "original")},
    **{f"api:uploads-{name}": Route(FEEDERS, FEEDERS) for name in STEPS},
    "api:tables-list": Route(ALL),
    **{f"api:tables-{name}": table(ALL) for name in ("detail", "template", "export")},
}


def furnish(desk):
    send("clients", "reference,name\nC-9,Alpha's client\n", desk.user("officer"), apply=False)
