"""What new figures and the passing of days do to the calls that were issued."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.urls import reverse

from accounts.mail.outbox import send_once
from accounts.scoping import across_firms, scope
from margin.cases import thread
from margin.cases.calls import means
from margin.cases.calls.states import State, calls
from margin.cases.models import CaseEntry
from margin.findings.announcements import MOST_LISTED
from margin.findings.models import Finding
from margin.runs.models import AccountResult, ParticipantResult
from tabular.wording import Message, Money, joined

Kind = CaseEntry.Kind


@across_firms()
def follow_calls(today: date) -> None:
    entries = CaseEntry.scoped.filter(finding=OuterRef("pk"))
    issued = Finding.scoped.filter(pk__in=CaseEntry.scoped.filter(kind=Kind.ISSUED).values("finding"))
    recorded = entries.filter(Q(result=None) | Q(result__is_current=True), kind=Kind.MET, day=OuterRef("closed_on"))
    for finding in issued.exclude(closed_on=None).exclude(Exists(recorded)):
        with scope(finding.participant_id):
            _record_met(finding)

    outstanding = calls(issued.filter(closed_on=None), today).select_related("account")
    for own in _by_firm(outstanding.filter(state=State.DUE)):
        _tell(f"calls due {today}", Message("Margin calls due today: {count}", count=len(own)), own, State.DUE)
    known = entries.filter(kind=Kind.RESTRICTED, due_on=OuterRef("due_on"))
    for own in _by_firm(outstanding.filter(state=State.RESTRICTED).exclude(Exists(known))):
        _restrict(own)


def _by_firm(rows: QuerySet[Any]) -> list[list[Any]]:
    found = defaultdict(list)
    for call in rows.order_by("pk"):
        found[call.participant_id].append(call)
    return list(found.values())


@transaction.atomic
def _restrict(overdue: Sequence[Any]) -> None:
    entries = []
    for call in overdue:
        thread.locked(call)
        if not call.entries.filter(kind=Kind.RESTRICTED, due_on=call.due_on).exists():
            event = Message("The call was not met by {day}.", day=call.due_on)
            entries.append(thread.add(call, Kind.RESTRICTED, event=event, due_on=call.due_on))
    if entries:
        subject = Message("Accounts restricted for an overdue margin call: {count}", count=len(overdue))
        _tell(f"calls restricted {entries[0].pk}", subject, overdue, State.RESTRICTED)


def _tell(key: str, subject: Message, own: Sequence[Any], state: State) -> None:
    lines = [
        Message("Account {account} still owes {amount}.", account=call.account.number, amount=Money(call.amount))
        for call in own[:MOST_LISTED]
    ]
    if len(own) > MOST_LISTED:
        lines.append(Message("Not listed here: {count}.", count=len(own) - MOST_LISTED))
    send_once(key, thread.officers_of(own[0]), subject, lines, f"{reverse('dashboard:margin-calls')}?state={state}")


@transaction.atomic
def _record_met(finding: Finding) -> None:
    """Record what met a call. If a correction changes the answer, it is recorded again."""
    finding = thread.locked(finding)
    entries = CaseEntry.scoped.filter(finding=finding)
    day, called = finding.closed_on, entries.filter(kind=Kind.ISSUED).latest("pk").result
    if day is None or called is None:
        return
    capital = ParticipantResult.scoped.filter(date=day, is_current=True).first()
    result = AccountResult.scoped.filter(account=finding.account_id, date=day, is_current=True).first()
    can_split = capital and day >= called.date and (result is None or result.is_complete)
    met_by = means.what_met(called, capital) if capital and can_split else {}
    before = entries.filter(kind=Kind.MET).last()
    if before and (before.day, before.met_by) == (day, met_by):
        before.result = result
        before.save(update_fields=["result"])
        return
    sentences = [Message("The account was no longer short on {day}.", day=day), means.described(met_by)]
    if day <= called.date:
        sentences.append(Message("The figures on which the call was issued have been replaced."))
    thread.add(finding, Kind.MET, event=joined(sentences), day=day, result=result, met_by=met_by)
