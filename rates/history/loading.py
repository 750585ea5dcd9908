"""Storing a file's closes."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.contrib.auth.base_user import AbstractBaseUser
from django.db import transaction
from django.utils import timezone
from simple_history.utils import bulk_update_with_history

from rates.history.arrivals import closes_changed, lock
from rates.models import Close, Underlying
from rates.sources.prices import PriceFile
from tabular.batches import batches
from tabular.problems import Problem
from tabular.wording import Message

_BATCH = 500
_LARGEST_CLOSE = 10**6


@dataclass(frozen=True, slots=True)
class Changes:
    """What storing one series' closes would do."""

    underlying: Underlying
    added: dict[date, Decimal]
    corrected: list[tuple[Close, Decimal]]
    unchanged: int


def known_series(prices: PriceFile) -> dict[str, Underlying]:
    """Return the file's series that the desk has. Notes the others, and adds a problem for each impossible price."""
    known = {
        each.symbol.upper(): each for each in Underlying.objects.order_by("pk") if each.symbol.upper() in prices.series
    }
    if unknown := ", ".join(sorted(prices.series.keys() - known.keys())):
        note = Message("Series left out, since the desk has no such underlying: {names}.", names=unknown)
        if known:
            prices.notes.append(note)
        else:
            prices.problems.append(Problem(None, None, note))
    today = timezone.localdate()
    for symbol in known:
        for day, (price, row, column) in prices.series[symbol].items():
            if day > today:
                prices.problems.append(Problem(row, column, Message("{day} is in the future.", day=day)))
            if not 0 < price < _LARGEST_CLOSE:
                cause = Message(
                    "A close of {price} is impossible: it must be above zero and under a million.", price=price
                )
                prices.problems.append(Problem(row, column, cause))
    return known


def compare(underlying: Underlying, closes: Mapping[date, Decimal]) -> Changes:
    stored = Close.objects.filter(underlying=underlying, date__range=(min(closes), max(closes))).order_by()
    known = {day: (pk, value) for pk, day, value in stored.values_list("pk", "date", "value") if day in closes}
    differing = Close.objects.in_bulk([pk for day, (pk, value) in known.items() if value != closes[day]])
    return Changes(
        underlying,
        {day: price for day, price in closes.items() if day not in known},
        [(close, closes[close.date]) for close in differing.values()],
        len(known) - len(differing),
    )


@transaction.atomic
def store_closes(
    underlying: Underlying,
    closes: Mapping[date, Decimal],
    source: str,
    user: AbstractBaseUser | None = None,
    *,
    reason: str = "",
) -> Changes:
    """Add the new closes and correct those that differ. A correction keeps the old value."""
    lock(underlying.pk)
    changes = compare(underlying, closes)
    added = (Close(underlying_id=underlying.pk, date=day, value=v, source=source) for day, v in changes.added.items())
    Close.objects.bulk_create(added, batch_size=_BATCH)
    rows = [close for close, _ in changes.corrected]
    keep_first_versions(rows)
    for close, price in changes.corrected:
        close.value, close.source, close.is_confirmed = price, source, False
    if rows:
        bulk_update_with_history(
            rows, Close, ["value", "source", "is_confirmed"], _BATCH, default_user=user, default_change_reason=reason
        )
    if days := [*changes.added, *(close.date for close in rows)]:
        closes_changed(underlying, min(days), max(days))
    return changes


def keep_first_versions(closes: list[Close]) -> None:
    """Record the first version of closes that are about to change.

    Closes loaded in bulk have no history until then, since it would double the table.
    """
    for batch in batches(closes, _BATCH):
        recorded = set(Close.history.filter(id__in=[close.pk for close in batch]).values_list("id", flat=True))
        Close.history.bulk_history_create([close for close in batch if close.pk not in recorded])
