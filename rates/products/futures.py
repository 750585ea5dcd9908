"""The exchange's margins on a day, and the futures month behind an option."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from typing import NamedTuple

from rates.models.ownership import DESKS_FIRST
from rates.products.models import ExchangeMargin, Series

# Futures trade on a quarterly cycle: a later month would stand in for one that is not on record.
_LONGEST_WAIT = timedelta(days=80)


class MarginTable:
    """The exchange's margins in force on a day.

    A product's rows of one date replace all of its earlier ones, but a month's row replaces only that month's.
    """

    def __init__(self, day: date) -> None:
        self._rows: dict[int, dict[date | None, ExchangeMargin]] = defaultdict(dict)
        rows = ExchangeMargin.objects.filter(effective_from__lte=day)
        for row in sorted(rows, key=lambda row: (row.effective_from, row.expiry or date.min)):
            if row.expiry is None:
                self._rows[row.product_id].clear()
            self._rows[row.product_id][row.expiry] = row

    def __iter__(self) -> Iterator[ExchangeMargin]:
        return (row for months in self._rows.values() for row in months.values())

    def row_for(self, series: Series) -> ExchangeMargin | None:
        months = self._rows.get(series.product_id, {})
        return months.get(series.expiry) or months.get(None)


class Month(NamedTuple):
    series: Series
    # True for a firm's own month, which serves that firm alone, and only where the desk has none.
    is_provisional: bool


def futures_behind(options: Iterable[Series], participant_id: int | None = None) -> dict[int, int]:
    """For each of these that is an option on futures, the id of its futures, if that month is on record."""
    wanted = [option for option in options if option.product.futures_id]
    if not wanted:
        return {}
    months = futures_months({option.product.futures_id for option in wanted}, participant_id)
    found = {}
    for option in wanted:
        usual = usual_month(option, months)
        if future_id := option.future_id or (usual and usual.series.pk):
            found[option.pk] = future_id
    return found


def futures_months(products: Iterable[int | None], participant_id: int | None = None) -> list[Month]:
    """The desk's months, the nearest first, then this firm's own."""
    rows = Series.known_to(participant_id).filter(product__in=products)
    return [Month(row, row.owner_id is not None) for row in rows.order_by(DESKS_FIRST, "expiry")]


def usual_month(option: Series, months: Iterable[Month]) -> Month | None:
    """Return the futures month to use for an option whose row gives none."""
    own = (month for month in months if month.series.product_id == option.product.futures_id)
    return next((month for month in own if timedelta(0) <= month.series.expiry - option.expiry <= _LONGEST_WAIT), None)
