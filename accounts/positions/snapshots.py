"""Opening and replacing a participant's snapshots."""

from datetime import date, timedelta

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from accounts.models import Participant, User
from accounts.positions.models import CashBalance, Position, Snapshot
from accounts.scoping import in_scope
from accounts.signals import announce_book_change


class Replaced(ValidationError):
    """Raised when a row is edited after a newer version has replaced its snapshot."""


def current_snapshots(day: date, kind: str = Snapshot.Kind.POSITIONS) -> QuerySet[Snapshot]:
    return Snapshot.unscoped.filter(date=day, kind=kind, is_current=True)


def current_snapshot(day: date, kind: str = Snapshot.Kind.POSITIONS) -> Snapshot | None:
    """Return the day's snapshot for the participant in scope. Its rows can then be read without a join."""
    try:
        return Snapshot.scoped.get(date=day, kind=kind, is_current=True)
    except Snapshot.DoesNotExist:
        return None


@in_scope
def lock(participant_id: int) -> None:
    """Make others who write this participant's snapshots wait for the end of the transaction."""
    Participant.scoped.select_for_update(no_key=True).get()


@transaction.atomic
@in_scope
def new_version(participant_id: int, day: date, kind: str, user: User | None) -> Snapshot:
    """Create an empty snapshot in place of the day's current one, which is kept. Fill it in the same transaction."""
    lock(participant_id)
    versions = Snapshot.scoped.filter(date=day, kind=kind)
    versions.update(is_current=False)
    snapshot = Snapshot.scoped.create(
        participant_id=participant_id, date=day, kind=kind, version=versions.count() + 1, created_by=user
    )
    announce_book_change(participant_id, day, day)
    if kind == Snapshot.Kind.CASH:
        announce_cash_awaited(participant_id, day)
    return snapshot


@in_scope
def announce_cash_awaited(participant_id: int, day: date) -> None:
    """Recompute capital until the next cash snapshot: this day's balances decide whether those days lack theirs."""
    later = Snapshot.scoped.filter(date__gt=day).order_by("date")
    following = later.filter(kind=Snapshot.Kind.CASH).values_list("date", flat=True).first()
    if later.filter(date__lt=following or date.max).exists():
        announce_book_change(participant_id, day + timedelta(1), following and following - timedelta(1), accounts=[])


@transaction.atomic
@in_scope
def open_snapshot(participant_id: int, day: date, kind: str, user: User | None) -> Snapshot:
    """Return the snapshot that a single new row joins: the day's current one, or else a new one."""
    lock(participant_id)
    current = current_snapshot(day, kind)
    if current is None:
        return new_version(participant_id, day, kind, user)
    forget_row_count(current.pk)
    return current


def forget_row_count(snapshot_id: int) -> None:
    Snapshot.unscoped.filter(pk=snapshot_id, row_count__isnull=False).update(row_count=None)


@transaction.atomic
def check_editable(row: Position | CashBalance) -> None:
    """Raise `Replaced` if the row's snapshot is no longer current, after waiting for any upload under way."""
    stored = type(row).unscoped.filter(pk=row.pk)
    for participant_id in stored.values_list("snapshot__participant", flat=True):
        lock(participant_id)
    if stored.filter(snapshot__is_current=False).exists():
        raise Replaced(_("A newer file has replaced this snapshot, so nothing was changed. Look at the day again."))
