from datetime import date
from typing import Any

from accounts.models import Account, Participant
from margin.cases import service, thread
from margin.cases.calls import means, notice, states
from margin.cases.calls.service import short_result
from margin.cases.forms import EntryForm
from margin.cases.listing import TONES, CaseTable, cases_of
from margin.cases.models import Case, is_shared
from margin.findings.models import Finding
from margin.limits import clock
from margin.pages.base import SHORT_LIST
from margin.runs.findings import CLIENT_DEFICIENCY
from rates.calendar.service import desk_calendar
from tabular.web.forms import prepare
from tabular.web.panels import Panel


def the_call(request: Any, finding: Finding) -> dict[str, Any] | None:
    today = clock.today()
    if (call := states.call_of(finding, today)) is None:
        return None
    ways, caution = ([], "") if call.closed_on else notice.ways(short_result(call))
    return {
        "call": call,
        "label": states.State(call.state).label,
        "tone": states.TONES[call.state],
        "age": states.age(call, today, desk_calendar()),
        "met_by": means.named(call.met_by),
        "ways": ways,
        "caution": caution,
    }


def the_case(request: Any, finding: Finding) -> dict[str, Any] | None:
    user = request.user
    if user.participant_id and not is_shared(finding):
        return None
    case = cases_of(user).filter(finding=finding).first()
    is_closed = case is not None and case.state == Case.State.CLOSED
    return {
        "case": case,
        "label": case and Case.State(case.state).label,
        "tone": case and TONES[case.state],
        "is_closed": is_closed,
        "can_close": service.can_close(finding) and not is_closed,
        "can_write": is_shared(finding) and not is_closed and user.has_perm("cases.add_caseentry"),
        "can_note_call": finding.kind == CLIENT_DEFICIENCY.code and user.has_perm("cases.manage_call"),
        "entries": thread.entries_of(finding, user),
        "form": prepare(EntryForm(), user),
    }


def open_cases(request: Any, date: date, participant: Participant | None = None) -> dict[str, Any] | None:
    cases = cases_of(request.user).exclude(state=Case.State.CLOSED)
    cases = cases.filter(finding__participant=participant) if participant else cases
    table = CaseTable(list(cases[:SHORT_LIST]), exclude=["participant"] if participant else [])
    return {"table": table, "count": cases.count()}


def pressing(request: Any, date: date) -> dict[str, Any] | None:
    """Tell a firm of the cases that wait for it, and the desk of those that are overdue."""
    wanted = [Case.State.OVERDUE, *([Case.State.WITH_FIRM] if request.user.participant_id else [])]
    cases = list(cases_of(request.user).filter(state__in=wanted)[:3])
    return {"cases": cases} if cases else None


def calls_of_account(request: Any, date: date, account: Account) -> dict[str, Any] | None:
    calls = states.calls(Finding.visible_to(request.user).filter(account=account), clock.today())
    rows = [(call, states.State(call.state).label, states.TONES[call.state]) for call in calls[:SHORT_LIST]]
    return {"rows": rows} if rows else None


PANELS = [
    Panel("finding", "cases/call.html", the_call, "cases.view_case", order=10),
    Panel("finding", "cases/case.html", the_case, "cases.view_case", order=20),
    Panel("notices", "cases/pressing.html", pressing, "cases.add_caseentry"),
    Panel("account", "cases/account.html", calls_of_account, "cases.view_case", order=5),
    *(Panel(page, "cases/open.html", open_cases, "cases.view_case", order=5) for page in ("dashboard", "participant")),
]
