from typing import Any

from django.db.models import QuerySet
from django.db.models.signals import pre_delete, pre_save
from django.dispatch import receiver

from accounts.positions.models import CashBalance, Cover, Issuer, Position
from accounts.positions.snapshots import announce_cash_awaited, check_editable, forget_row_count
from accounts.scoping import in_scope
from accounts.signals import announce_book_change
from rates.signals import on_change, series_held


@receiver([pre_save, pre_delete], sender=Position)
@receiver([pre_save, pre_delete], sender=CashBalance)
def row_changing(instance: Position | CashBalance, raw: bool = False, **_: Any) -> None:
    if instance.pk is not None and not raw:
        check_editable(instance)


def row_changed(row: Position | CashBalance) -> None:
    forget_row_count(row.snapshot_id)
    day = row.snapshot.date
    announce_book_change(row.snapshot.participant_id, day, day, accounts=[row.account_id])
    if isinstance(row, CashBalance):
        announce_cash_awaited(row.snapshot.participant_id, day)


on_change(Position)(row_changed)
on_change(CashBalance)(row_changed)


@on_change(Cover)
def cover_changed(cover: Cover) -> None:
    announce_book_change(
        cover.account.participant_id, cover.deposited_on, cover.released_on, accounts=[cover.account_id]
    )


@on_change(Issuer)
def issuer_changed(issuer: Issuer) -> None:
    for cover in Cover.unscoped.filter(issuer=issuer.pk).select_related("account"):
        cover_changed(cover)


@receiver(series_held)
@in_scope
def series_held_by(participant_id: int, among: QuerySet[Any], **_: Any) -> QuerySet[Any]:
    return Position.scoped.filter(series__in=among).values("series")
