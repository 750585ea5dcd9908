"""Requests a run after each change in the book, the market or the calendar, and follows up each published run."""

from datetime import date
from typing import Any

from django.db.models import Exists, OuterRef, Q
from django.dispatch import receiver

from accounts.jobs import enqueue
from accounts.own_market.models import OwnQuote
from accounts.signals import announce_book_change, book_changed
from margin.contracts.tasks import check
from margin.findings.signals import work_awaited
from margin.runs.concentration import follow_concentration
from margin.runs.doubts.capital import follow_doubts, outdated_days
from margin.runs.findings import release_resigned
from margin.runs.later_days import carry_forward
from margin.runs.methods import HOLIDAY_HORIZON
from margin.runs.models import ParticipantResult, Run, RunRequest
from margin.runs.planning import Scope
from margin.runs.requests import request_after_change
from margin.runs.signals import run_published
from rates.calendar.models import Holiday
from rates.market import last_day_served
from rates.models import Close
from rates.signals import market_changed, on_change


@receiver(book_changed)
def after_book_change(
    participant_id: int, first: date | None, last: date | None, accounts: set[int] | None, **_: Any
) -> None:
    request_after_change(first, last, participant_id, accounts=accounts)


@receiver(market_changed)
def after_market_change(
    first: date | None, last: date | None, underlyings: set[int], series: set[int], **_: Any
) -> None:
    # An underlying reaches accounts in many ways (as a currency, a basket's member), so all are examined.
    # Only those whose inputs differ are computed.
    if last and underlyings:
        last = last_day_served(last)
    request_after_change(first, last, series=series if series and not underlyings else None)


@receiver(market_changed)
def judge_later_own_prices(last: date | None, underlyings: set[int], **_: Any) -> None:
    """A firm's price is held against the desk's last close, so a change in that close reaches later days."""
    if last and underlyings:
        closed = Close.objects.filter(underlying=OuterRef("underlying"), date=OuterRef("date"))
        used = OwnQuote.unscoped.filter(~Exists(closed), underlying__in=underlyings, date__gt=last)
        for participant_id, day in used.order_by().values_list("participant", "date").distinct():
            request_after_change(day, day, participant_id)


@on_change(Holiday)
def holiday_changed(holiday: Holiday) -> None:
    request_after_change(holiday.date - HOLIDAY_HORIZON, holiday.date)


@receiver(run_published)
def after_run(run: Run, **_: Any) -> None:
    release_resigned(run.date)


@receiver(run_published)
def follow_concentrations(run: Run, scope: Scope, **_: Any) -> None:
    for capital in ParticipantResult.unscoped.filter(date=run.date, participant__in=scope, is_current=True):
        follow_concentration(capital)


@receiver(run_published)
def carry_gains(run: Run, **_: Any) -> None:
    for capital in ParticipantResult.unscoped.filter(run=run, is_current=True):
        carry_forward(capital.participant_id, capital)


@receiver(run_published)
def check_contracts(run: Run, **_: Any) -> None:
    # A run for a few accounts' own rows changes no contract and no price.
    if RunRequest.unscoped.filter(run=run, accounts__isnull=True).exists():
        enqueue(check, run.date.isoformat())


@receiver(run_published)
def follow_doubted_inputs(run: Run, scope: Scope, **_: Any) -> None:
    follow_doubts(scope)
    for participant_id, accounts in scope.items():
        for day in sorted(outdated_days(participant_id, run.date, is_whole=accounts is None)):
            announce_book_change(participant_id, day, day)


@receiver(work_awaited)
def has_runs_to_do(participant_id: int | None, **_: Any) -> bool:
    waiting = RunRequest.unscoped.filter(Q(participant=None) | Q(participant=participant_id), run=None)
    return waiting.exists() or Run.unscoped.filter(status=Run.Status.RUNNING, participants=participant_id).exists()
