"""The exchange's table on a day, and the futures month behind an option."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, timedelta

from rates.products.models import ExchangeMargin, Series

# Futures trade on a quarterly cycle: a later month would stand in for one that is not on record.
_LONGEST_WAIT = timedelta(days=80)


class MarginTable:
    """A product's rows of one date replace all of its earlier ones, but a month's row replaces only that month's."""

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


def futures_behind(options: Iterable[Series]) -> dict[int, int]:
    """For each of these that is an option on futures, the id of its futures, if that month is on record."""
    wanted = [option for option in options if option.product.futures_id]
    if not wanted:
        return {}
    products = {option.product.futures_id for option in wanted}
    months = list(Series.objects.filter(product__in=products).order_by("expiry"))
    found = {}
    for option in wanted:
        fitting = (
            month.pk
            for month in months
            if month.product_id == option.product.futures_id
            and timedelta(0) <= month.expiry - option.expiry <= _LONGEST_WAIT
        )
        if future_id := option.future_id or next(fitting, None):
            found[option.pk] = future_id
    return found
