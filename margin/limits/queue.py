"""Asking for totals to be counted again."""

from collections.abc import Iterable
from datetime import date

from django.db.models import QuerySet

from accounts.jobs import enqueue
from accounts.positions.models import Snapshot
from margin.limits import tasks
from margin.limits.keys import Party
from margin.limits.models import Recount


def snapshots_between(first: date | None, last: date | None) -> QuerySet[Snapshot]:
    span = (first or date.min, last or date.max)
    return Snapshot.unscoped.filter(kind=Snapshot.Kind.POSITIONS, is_current=True, date__range=span)


def request_recount(snapshots: QuerySet[Snapshot], parties: Iterable[Party] | None = None) -> None:
    """Queue a recount of these snapshots: of every holder, or only of those to which these parties belong."""
    _request(snapshots.values_list("participant", "date"), parties)


def request_market_recount(snapshots: QuerySet[Snapshot], parties: Iterable[Party]) -> None:
    """Queue a recount of the holders that the regulator has linked, on the days of these snapshots."""
    _request({(None, day) for day in snapshots.values_list("date", flat=True)}, parties)


def _request(scopes: Iterable[tuple[int | None, date]], parties: Iterable[Party] | None) -> None:
    keys = None if parties is None else sorted(party.key for party in parties)
    rows = [Recount(participant_id=participant_id, date=day, parties=keys) for participant_id, day in scopes]
    if rows:
        Recount.objects.bulk_create(rows, batch_size=500)
        enqueue(tasks.recount)
