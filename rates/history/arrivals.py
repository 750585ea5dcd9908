"""What happens as soon as closes, or the terms of a rate, change."""

from collections.abc import Iterable
from datetime import date

from django.db import transaction
from django.db.models import Q

from rates.history.jumps import DayPrice, jumps_in
from rates.history.series import history_of, splits_of
from rates.models import FLOATING_CLASSES, AssetClass, Close, HistoryDefect, PendingUpdate, TrackingPair, Underlying
from rates.signals import announce_market_change, update_requested
from rates.volatility.history import Flaw, History
from rates.volatility.interval import CLOSES_NEEDED
from tabular.wording import Message


@transaction.atomic
def closes_changed(underlying: Underlying, first: date, last: date | None) -> None:
    """Mark doubtful closes before any run can use them, ask a worker to rebuild the rates, and announce the change."""
    doubts = record_defects(underlying)
    if doubts or _bears_on_rates(underlying, first):
        request_update([underlying.pk], first)
    announce_market_change(min([first, *doubts]), None if doubts else last, underlyings=[underlying.pk])


def confirm(close: Close) -> None:
    """Confirm that the jump or the gap that ends with this close is real."""
    close.is_confirmed = True
    close.save()


def request_update(underlying_ids: Iterable[int], since: date | None = None) -> None:
    for underlying_id in underlying_ids:
        PendingUpdate.objects.create(underlying_id=underlying_id, since=since)
        update_requested.send(None, underlying_id=underlying_id)


@transaction.atomic
def record_defects(underlying: Underlying) -> list[date]:
    """Store the gaps and jumps in a history. Returns the days from which prices came into doubt, or out of it."""
    lock(underlying.pk)
    is_floating = underlying.asset_class in FLOATING_CLASSES
    found = _defects(underlying, history_of(underlying)) if is_floating else _jumps(underlying)
    known = list(underlying.defects.all())
    if list(map(_facts, known)) == list(map(_facts, found)):
        return []
    underlying.defects.all().delete()
    HistoryDefect.objects.bulk_create(found)
    before, after = (
        {(defect.date, defect.until, Message.from_json(defect.message)) for defect in defects if not defect.is_gap}
        for defects in (known, found)
    )
    return sorted(day for day, *_ in before ^ after)


def lock(underlying_id: int) -> Underlying | None:
    return Underlying.objects.select_for_update(no_key=True).filter(pk=underlying_id).first()


def _bears_on_rates(underlying: Underlying, first: date) -> bool:
    """Tell whether a change from `first` on needs a worker. A share's newest close does not, unless it is in a pair."""
    return (
        underlying.asset_class in FLOATING_CLASSES
        or TrackingPair.objects.filter(Q(first=underlying) | Q(second=underlying)).exists()
        or underlying.closes.filter(date__gt=first).exists()
    )


def _defects(underlying: Underlying, history: History) -> list[HistoryDefect]:
    inversions = [index for index, defect in history.defects.items() if defect.flaw == Flaw.INVERTED]
    # Quotes that become inverted and never turn back may still be wrong, however long ago that was.
    lasting = inversions[-1] if len(inversions) % 2 else None

    def until(index: int) -> date | None:
        end = index + CLOSES_NEEDED - 1
        return history.days[end] if end < len(history.days) and index != lasting else None

    return [
        HistoryDefect(
            underlying=underlying,
            date=defect.day,
            until=until(index),
            is_gap=defect.flaw == Flaw.GAP,
            message=defect.message.to_json(),
        )
        for index, defect in history.defects.items()
    ]


def _jumps(underlying: Underlying) -> list[HistoryDefect]:
    """Return the jumps of a security with a fixed rate. Its closes are still used, and its figures are provisional."""
    # An interest rate near zero can double in a day.
    if underlying.asset_class == AssetClass.INTEREST_RATE:
        return []
    closes = underlying.closes.order_by("date").values_list("date", "value", "is_confirmed")
    return [
        HistoryDefect(
            underlying=underlying,
            date=jump.after.day,
            until=jump.until,
            is_gap=False,
            message=jump.message(underlying.symbol).to_json(),
        )
        for jump in jumps_in(map(DayPrice._make, closes), splits_of(underlying))
    ]


def _facts(defect: HistoryDefect) -> tuple[object, ...]:
    return defect.date, defect.until, defect.message
