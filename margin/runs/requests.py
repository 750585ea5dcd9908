"""Asking for a day to be computed."""

from collections.abc import Iterable
from datetime import date

from django.db import transaction

from accounts.jobs import enqueue
from accounts.models import User
from accounts.positions.models import Snapshot
from margin.runs import tasks
from margin.runs.models import RunRequest


def request_run(day: date, participant_id: int | None = None, user: User | None = None) -> RunRequest:
    """Compute one participant, or the whole book. A participant with no positions for the day comes out incomplete."""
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
    """Compute again each day of the span that has positions. With no `first`, the latest such day alone."""
    snapshots = Snapshot.unscoped.filter(
        kind=Snapshot.Kind.POSITIONS, date__range=(first or date.min, last or date.max)
    )
    if participant_id is not None:
        snapshots = snapshots.filter(participant=participant_id)
    days = snapshots.order_by("-date").values_list("date", flat=True).distinct()
    scope = {
        "cause": RunRequest.Cause.MARKET if participant_id is None else RunRequest.Cause.BOOK,
        "participant_id": participant_id,
        "accounts": None if accounts is None else sorted(accounts),
        "series": None if series is None else sorted(series),
    }
    requested: set[date] = set()

    def request_days() -> None:
        for day in sorted(set(days.all() if first else days.all()[:1]) - requested):
            RunRequest.unscoped.create(date=day, **scope)
            enqueue(tasks.start, day.isoformat())
            requested.add(day)

    request_days()
    # A day's first snapshot may be committed while this change is not, and so be computed without it.
    transaction.on_commit(request_days)
