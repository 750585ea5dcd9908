from django.core.files.base import ContentFile

from margin.cases import service
from margin.cases.models import CallTerms
from margin.findings.models import Finding
from margin.runs.findings import CLIENT_DEFICIENCY
from tests.walk import ALL, Route, resource

REGULATOR, OFFICER, BOTH = {"regulator"}, {"officer"}, {"regulator", "officer"}

ROUTES = {
    **{f"cases:{name}": Route(ALL) for name in ("list", "attachment")},
    **{f"cases:{name}": Route(REGULATOR, write=REGULATOR) for name in ("assign", "private-note", "close")},
    **{
        f"cases:{name}": Route(OFFICER, write=OFFICER)
        for name in ("issue-calls", "issue", "extend", "call-note", "terms")
    },
    "cases:write": Route(BOTH, write=BOTH),
    "cases:history": Route({"regulator", "auditor"}),
    **resource("cases", ALL),
    **{f"api:cases-{name}": Route((), write=REGULATOR) for name in ("assign", "close", "private-note")},
    "api:cases-message": Route((), write=BOTH),
    **resource("case-entries", ALL),
    "api:case-attachments-detail": Route(ALL),
    **resource("margin-calls", ALL),
    **{f"api:margin-calls-{name}": Route((), write=OFFICER) for name in ("issue", "extend", "note")},
    **resource("call-terms", ALL, write=OFFICER),
}
NEEDS_RESULTS = True


def furnish(desk):
    with desk.working():
        account = desk.account("ALPHA-1", name="Client of Alpha")
        desk.hold(account, -10, desk.series("put", "120", "1.00"))
        desk.cash(account, "100")
    finding = Finding.unscoped.get(kind=CLIENT_DEFICIENCY.code)
    service.write(finding, desk.user("regulator"), "To Alpha.", [ContentFile(b"alpha", "alpha.txt")])
    CallTerms.unscoped.create(participant=desk.alpha, contact="Alpha's credit desk")
