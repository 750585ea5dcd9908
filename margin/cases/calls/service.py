"""What an officer does with a margin call."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from accounts.models import User
from margin.cases import thread
from margin.cases.calls.states import call_of
from margin.cases.models import CallTerms, CaseEntry
from margin.findings.models import Finding
from margin.limits import clock
from margin.runs.models import AccountResult
from rates.calendar.service import desk_calendar
from tabular.web import formats
from tabular.wording import Message, Money

Kind = CaseEntry.Kind


def deadline_from(day: date, terms: CallTerms) -> date:
    calendar = desk_calendar()
    due_on = calendar.add(day, terms.days)
    return due_on if calendar.is_open(due_on) else calendar.next(due_on)


def short_result(finding: Finding, until: date = date.max) -> AccountResult:
    """Return the latest result that showed a call's account short."""
    published = AccountResult.unscoped.filter(Q(is_current=True) | Q(replaced_by__isnull=False))
    short = published.filter(account=finding.account_id, date__lte=min(finding.last_seen_on, until), deficiency__gt=0)
    return short.select_related("run", "participant", "account__client").latest("date", "run_id")


def _open_call(finding: Finding, today: date) -> Any:
    call = call_of(thread.locked(finding), today)
    if call is None or (call.closed_on and call.closed_on <= today):
        raise ValidationError(_("There is no open margin call here."))
    return call


@transaction.atomic
def issue(finding: Finding, user: User, today: date | None = None) -> CaseEntry:
    today = today or clock.today()
    call = _open_call(finding, today)
    if call.issued_on:
        raise ValidationError(_("The call on account %(number)s has already been issued.") % {"number": call.account})
    result, due_on = (
        short_result(call, max(today, call.opened_on)),
        deadline_from(today, CallTerms.of(call.participant_id)),
    )
    assert result.deficiency
    event = Message(
        "{amount} is called, on the figures of {day}. It is due on {deadline}.",
        amount=Money(result.deficiency),
        day=result.date,
        deadline=due_on,
    )
    return thread.add(call, Kind.ISSUED, user, event, day=today, due_on=due_on, result=result, amount=result.deficiency)


@transaction.atomic
def extend(finding: Finding, user: User, due_on: date, reason: str) -> CaseEntry:
    """Give a call a later deadline. This lifts any restriction."""
    today = clock.today()
    call = _open_call(finding, today)
    if not call.issued_on:
        raise ValidationError(_("Issue the call before extending it."))
    if due_on <= call.due_on:
        raise ValidationError({"due_on": _("Choose a day after %(day)s.") % {"day": formats.day(call.due_on)}})
    thread.check_deadline(due_on, today)
    event = Message("The deadline moves from {old} to {new}.", old=call.due_on, new=due_on)
    return thread.add(call, Kind.EXTENDED, user, event, due_on=due_on, text=reason)


@transaction.atomic
def note(finding: Finding, user: User, text: str, files: Sequence["File[Any]"] = ()) -> CaseEntry:
    """Record something about a call, such as a telephone call to the client. No one is e-mailed."""
    call = call_of(thread.locked(finding), clock.today())
    if call is None:
        raise ValidationError(_("There is no open margin call here."))
    return thread.add(call, Kind.CALL_NOTE, user, files=files, text=text)
