"""What the passing of days does to a case. Each step is taken once for each deadline."""

from collections.abc import Iterator
from datetime import date

from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet

from accounts.mail.outbox import users_with
from accounts.models import Role
from accounts.scoping import across_firms
from margin.cases import thread
from margin.cases.models import Case, CaseEntry, with_state
from rates.calendar.service import desk_calendar
from tabular.wording import Message

Kind = CaseEntry.Kind


@transaction.atomic
@across_firms()
def follow_cases(today: date) -> None:
    for case in _locked(Case.scoped.filter(closed_on__isnull=False, finding__closed_on=None)):
        case.closed_on = None
        case.save()
        entry = thread.add(
            case.finding, Kind.REOPENED, event=Message("Later figures show that the cause has not ended.")
        )
        thread.tell(entry, Message("Case reopened"), [*thread.owner_of(case), *thread.officers_of(case.finding)])

    cases = with_state(Case.scoped.filter(closed_on=None), today)
    soon = cases.filter(due_on__range=(today, desk_calendar().next(today))).exclude(state=Case.State.READY)
    for case, due_on in _not_yet(soon, Kind.REMINDED):
        event = Message("The deadline is {day}.", day=due_on)
        entry = thread.add(case.finding, Kind.REMINDED, event=event, due_on=due_on)
        thread.tell(entry, Message("Reminder"), [*thread.owner_of(case), *thread.officers_of(case.finding)])

    for case, due_on in _not_yet(cases.filter(state=Case.State.OVERDUE), Kind.ESCALATED):
        event = Message("The deadline of {day} has passed. The case now goes to every regulator.", day=due_on)
        entry = thread.add(case.finding, Kind.ESCALATED, event=event, due_on=due_on)
        everyone = [*users_with(Role.REGULATOR), *thread.owner_of(case), *thread.officers_of(case.finding)]
        thread.tell(entry, Message("Overdue case"), everyone)


def _locked(cases: QuerySet[Case]) -> QuerySet[Case]:
    return cases.select_for_update(skip_locked=True, of=["self"]).select_related("finding__participant", "owner")


def _not_yet(cases: QuerySet[Case], kind: CaseEntry.Kind) -> Iterator[tuple[Case, date]]:
    done = CaseEntry.unscoped.filter(finding=OuterRef("pk"), kind=kind, due_on=OuterRef("due_on"))
    return ((case, case.due_on) for case in _locked(cases.exclude(Exists(done))) if case.due_on)
