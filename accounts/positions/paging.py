"""Long lists of positions and cash are counted and dated by snapshot: a year of a market has too many rows to read."""

from typing import Any

from django.core.paginator import Paginator
from django.db.models import OuterRef, QuerySet, Subquery
from django.utils.functional import cached_property

from accounts.positions.models import Snapshot


class RowPaginator(Paginator[Any]):
    object_list: QuerySet[Any]

    @cached_property
    def count(self) -> int:
        rows = self.object_list.order_by()
        if not _takes_whole_snapshots(rows):
            return rows.count()
        counts = dict(_snapshots_of(rows).values_list("pk", "row_count"))
        uncounted = [pk for pk, count in counts.items() if count is None]
        return sum(filter(None, counts.values())) + rows.filter(snapshot__among=uncounted).count()


def one_row_a_snapshot(rows: QuerySet[Any]) -> QuerySet[Any]:
    """Return one row of each snapshot, which is enough to list the dates of all the rows."""
    if not _takes_whole_snapshots(rows):
        return rows
    firsts = Snapshot.unscoped.order_by().values_list(_first_row(rows), flat=True)
    return rows.filter(pk__among=list(filter(None, firsts)))


def _snapshots_of(rows: QuerySet[Any]) -> QuerySet[Snapshot]:
    return Snapshot.unscoped.order_by().alias(first_row=_first_row(rows)).filter(first_row__isnull=False)


def _first_row(rows: QuerySet[Any]) -> Subquery:
    """Return a subquery for a snapshot's first row, in the order of the index so that no snapshot is read through."""
    return Subquery(rows.filter(snapshot=OuterRef("pk")).order_by("snapshot_id", "account_id").values("pk")[:1])


def _takes_whole_snapshots(rows: QuerySet[Any]) -> bool:
    """Tell whether a query filters on the snapshot alone. A condition that is not understood counts as a no."""
    conditions = rows.query.where.leaves()  # type: ignore[attr-defined]
    fields = [getattr(getattr(each, "lhs", None), "target", None) for each in conditions]
    return all(field is not None and Snapshot in (field.model, field.related_model) for field in fields)
