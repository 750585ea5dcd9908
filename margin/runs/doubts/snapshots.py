"""The doubt on a firm's positions or cash of one day."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date
from functools import cache

from django.db.models import Q, QuerySet

from accounts.positions.models import Snapshot
from accounts.positions.snapshots import current_snapshot
from accounts.scoping import in_scope
from margin.doubts.doubt import Doubt
from margin.doubts.models import Confirmation
from margin.doubts.snapshots import KIND_OF, snapshot_doubt
from margin.runs.models import ParticipantResult, Run, RunRequest

_judge: ContextVar[Callable[[Snapshot, Snapshot | None], Doubt | None]] = ContextVar("judge", default=snapshot_doubt)


@contextmanager
def snapshots_unchanging() -> Iterator[None]:
    """Judge each snapshot once, where the caller knows that none is edited.

    Until a day has a result, each later day judges it again.
    """
    token = _judge.set(cache(snapshot_doubt))
    try:
        yield
    finally:
        _judge.reset(token)


def snapshot_doubts(participant_id: int, day: date) -> list[Doubt]:
    return [doubt for kind in Snapshot.Kind.values if (doubt := doubt_on(participant_id, day, kind))]


@in_scope
def doubt_on(participant_id: int, day: date, kind: str = Snapshot.Kind.POSITIONS) -> Doubt | None:
    """Return the doubt on a snapshot. It is held against the last trusted one, so a repeated fault stays in doubt."""
    if (snapshot := current_snapshot(day, kind)) is None:
        return None
    # Go back to a day whose stored result says what was trusted then, and judge the days since.
    unjudged, trusted = [snapshot], None
    for earlier in computed_snapshots(kind).filter(date__lt=day).order_by("-date").iterator(20):
        if capital := _settled_result(participant_id, earlier.date):
            trusted = _trusted_after(earlier, capital)
            break
        unjudged.append(earlier)
    doubt = None
    for each in reversed(unjudged):
        doubt = _judge.get()(each, trusted)
        if doubt is None or doubt.key in Confirmation.keys_for(participant_id):
            trusted, doubt = each, None
    return doubt


def computed_snapshots(kind: str) -> QuerySet[Snapshot]:
    """Return the firm's current snapshots of a kind, on the days for which it sent positions."""
    current = Snapshot.scoped.filter(is_current=True)
    return current.filter(kind=kind, date__in=current.filter(kind=Snapshot.Kind.POSITIONS).values("date"))


def _settled_result(participant_id: int, day: date) -> ParticipantResult | None:
    requests = RunRequest.unscoped.filter(date=day, participant=participant_id)
    if requests.filter(Q(run=None) | ~Q(run__status=Run.Status.DONE)).exists():
        return None
    return ParticipantResult.scoped.filter(date=day, is_current=True).only("doubts").first()


def _trusted_after(snapshot: Snapshot, capital: ParticipantResult) -> Snapshot | None:
    for doubt in capital.doubted:
        if (doubt.kind, doubt.day) == (KIND_OF[snapshot.kind].code, snapshot.date):
            return current_snapshot(doubt.baseline, snapshot.kind) if doubt.baseline else None
    return snapshot
