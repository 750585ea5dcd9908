"""Asking for a day to be computed."""

from collections.abc import Iterable
from datetime import date

from django.db import transaction
from django.db.models import Q

from accounts.jobs import enqueue
from accounts.models import User
from accounts.positions.models import Position, Snapshot
from margin.runs import tasks
from margin.runs.models import CapitalWorking, ParticipantResult, RunRequest

_MOST_NAMED_SERIES = 10_000


def request_run(day: date, participant_id: int | None = None, user: User | None = None) -> RunRequest:
    """Request a run of one participant, or of all. A participant with no positions for the day comes out incomplete."""
    request = RunRequest.unscoped.create(
        date=day, cause=RunRequest.Cause.USER, participant_id=participant_id, requested_by=user
    )
    enqueue(tasks.start, day.isoformat())
    return request


def request_after_change(
    first: date | None,
    last: date | None,
    participant_id: int | None = None,
    *,
    accounts: Iterable[int] | None = None,
    series: Iterable[int] | None = None,
) -> None:
    """Request a run for each day from `first` to `last` that a change may affect.

    With no `first`, only the latest day that has positions is requested.
    """
    chosen = None if series is None else sorted(series)
    scope = {
        "cause": RunRequest.Cause.MARKET if participant_id is None else RunRequest.Cause.BOOK,
        "participant_id": participant_id,
        "accounts": None if accounts is None else sorted(accounts),
        "series": chosen,
    }
    requested: set[date] = set()

    def request_days() -> None:
        for day in sorted(_days_reached(first, last, participant_id, chosen) - requested):
            RunRequest.unscoped.create(date=day, **scope)
            enqueue(tasks.start, day.isoformat())
            requested.add(day)

    request_days()
    # Look again after the commit: a day's first snapshot may have arrived meanwhile, and been run without this change.
    transaction.on_commit(request_days)


def _days_reached(
    first: date | None, last: date | None, participant_id: int | None, series: list[int] | None
) -> set[date]:
    span = Q(date__range=(first or date.min, last or date.max))
    if participant_id is not None:
        span &= Q(participant=participant_id)
    with_positions = Snapshot.unscoped.filter(span, kind=Snapshot.Kind.POSITIONS).order_by("-date")
    days = with_positions.values_list("date", flat=True).distinct()
    if first is None:
        return set(days[:1])
    # A day's gain also needs prices for what the firm has since sold, or has let expire.
    steps = CapitalWorking.unscoped.filter(result__is_current=True, unheld__isnull=False)
    steps = steps.filter(result__date__gte=first, start__lt=last or date.max)
    if participant_id is not None:
        steps = steps.filter(result__participant=participant_id)
    stepped = {
        day
        for day, unheld in steps.values_list("result__date", "unheld")
        if series is None or not set(unheld or ()).isdisjoint(series)
    }
    if series is not None and first != last and len(series) <= _MOST_NAMED_SERIES:
        # The latest day's run also checks the terms of series that no one holds.
        return {
            *stepped,
            *days[:1],
            *days.filter(pk__in=Position.unscoped.filter(series__in=series).values("snapshot")),
        }
    if participant_id is None:
        return {*stepped, *days}
    # A firm that sent no positions still has a capital result, made from its reported figures.
    return {*stepped, *days, *ParticipantResult.unscoped.filter(span, is_current=True).values_list("date", flat=True)}
