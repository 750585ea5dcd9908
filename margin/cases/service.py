"""Taking up a finding, writing about it, and closing its case."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files import File
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from accounts.models import Role, User
from margin.cases import thread
from margin.cases.models import Case, CaseEntry, is_shared
from margin.findings.kinds import Severity, kinds
from margin.findings.models import Finding
from margin.findings.service import acknowledge
from margin.limits import clock
from rates.calendar.service import desk_calendar
from tabular.wording import Message

Kind = CaseEntry.Kind
# The desk's proposal, in business days. No rule sets it.
DAYS_ALLOWED: dict[int, int] = {Severity.CRITICAL: 1, Severity.WARNING: 5, Severity.NOTICE: 10}


def possible_owners() -> QuerySet[User]:
    return User.objects.filter(Q(role=Role.REGULATOR) | Q(is_superuser=True), is_active=True)


def proposed_deadline(finding: Finding) -> date:
    return desk_calendar().add(clock.today(), DAYS_ALLOWED[finding.severity])


def can_close(finding: Finding) -> bool:
    return finding.closed_on is not None or kinds()[finding.kind].ends_when_acknowledged


@transaction.atomic
def assign(finding: Finding, user: User, owner: User, due_on: date, today: date | None = None) -> Case:
    """Give a finding its owner and deadline. This reopens a closed case."""
    finding, today = thread.locked(finding), today or clock.today()
    case = Case.unscoped.get_or_create(finding=finding)[0]
    if (case.owner_id, case.due_on, case.closed_on) == (owner.pk, due_on, None):
        return case
    is_new_deadline = due_on != case.due_on or case.closed_on is not None
    if is_new_deadline:
        thread.check_deadline(due_on, today)
    kind = Kind.REOPENED if case.closed_on else Kind.ASSIGNED
    case.owner, case.due_on, case.closed_on = owner, due_on, None
    case.save()
    event = Message("{name} follows this case. Its deadline is {day}.", name=thread.name_of(owner), day=due_on)
    entry = thread.add(finding, kind, user, event, due_on=due_on, day=today)
    officers = thread.officers_of(finding) if is_new_deadline else []
    thread.tell(entry, Message("Owner and deadline"), [*thread.owner_of(case), *officers])
    return case


@transaction.atomic
def write(finding: Finding, user: User, text: str, files: Sequence["File[Any]"] = ()) -> CaseEntry:
    """Send a message to the other side. A regulator who writes on a case that has no owner takes it."""
    finding = thread.locked(finding)
    if not is_shared(finding):
        raise ValidationError(_("This finding has no thread with a firm."))
    case = Case.unscoped.get_or_create(finding=finding)[0]
    if case.closed_on and finding.closed_on:
        raise ValidationError(_("This case is closed. A regulator can reopen it."))
    from_desk = user.participant_id is None
    if from_desk and case.owner_id is None:
        case = assign(finding, user, user, proposed_deadline(finding))
    case.awaits_firm = from_desk
    case.save()
    entry = thread.add(finding, Kind.MESSAGE, user, files=files, text=text)
    thread.tell(entry, Message("New message"), [*thread.owner_of(case), *thread.officers_of(finding)])
    return entry


@transaction.atomic
def note_privately(finding: Finding, user: User, text: str, files: Sequence["File[Any]"] = ()) -> CaseEntry:
    """Add a note that no firm sees. It changes nothing in the case, so that a firm cannot tell that it exists."""
    if not user.has_perm("cases.manage_case"):
        raise PermissionDenied
    return thread.add(thread.locked(finding), Kind.PRIVATE_NOTE, user, files=files, text=text)


@transaction.atomic
def close(finding: Finding, user: User, conclusion: str) -> Case:
    """Close a case whose cause has ended. A finding about one event is acknowledged, which ends it."""
    finding = thread.locked(finding)
    if not can_close(finding):
        raise ValidationError(_("A case cannot be closed while its cause lasts."))
    case = Case.unscoped.get_or_create(finding=finding, defaults={"owner": user})[0]
    if case.closed_on and finding.closed_on:
        raise ValidationError(_("This case is closed. A regulator can reopen it."))
    acknowledge(finding, user, conclusion)
    case.closed_on, case.awaits_firm = clock.today(), False
    case.save()
    entry = thread.add(finding, Kind.CLOSED, user, text=conclusion)
    thread.tell(entry, Message("Case closed"), [*thread.owner_of(case), *thread.officers_of(finding)])
    return case


def join(kept: Finding, other: Finding) -> None:
    """Move a thread to the finding that absorbs its own. Of two cases, the open one that is due first stays."""
    CaseEntry.unscoped.filter(finding=other).update(finding=kept)
    both = Case.unscoped.filter(finding__in=[kept, other])
    if cases := list(both):
        case = min(cases, key=lambda each: (each.closed_on is not None, each.due_on or date.max))
        both.delete()
        case.finding = kept
        case.save()
