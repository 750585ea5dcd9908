"""Currency option series, priced by a model on the real closes."""

import math
import statistics
from calendar import FRIDAY
from datetime import date, timedelta
from decimal import Decimal
from itertools import islice, pairwise

from margin.contracts.expiries import is_quarterly, months_from, third
from margin.rules.pricing.formulas import Terms, option_value
from rates.calendar.days import bank_calendar
from rates.models import Close
from rates.products.models import Price, Product, Series

TICK = Decimal("0.01")
# Assumed, and the same for both currencies: the demo's rates are real, its premiums are not.
INTEREST_RATE = 0.03


class OptionChains:
    def __init__(self, days: list[date]) -> None:
        self.days = days
        self.expiries = _listed_expiries(days[-1])
        self.products = {each.symbol: each for each in Product.objects.select_related("underlying")}
        self._closes: dict[Product, dict[date, Decimal]] = {}
        self._series: dict[tuple[str, str, int, int], Series] = {}

    def series(self, symbol: str, kind: str, month: int = 0, step: int = 0) -> Series:
        """Return a priced option series, created at first use.

        `month` counts the expiries after the last day, up to 3. `step` is in cents from the first day's spot rate.
        """
        key = symbol, kind, month, step
        if key not in self._series:
            product = self.products[symbol]
            closes = self.closes(product)
            strike = round(closes[self.days[0]] * 100) + step
            series = Series.objects.create(
                product=product, kind=kind, expiry=self.expiries[month], strike=Decimal(strike)
            )
            self._series[key] = series
            self.price(series)
        return self._series[key]

    def price(self, series: Series) -> None:
        """Give a currency option a price on each day of its life."""
        closes = self.closes(series.product)
        changes = [math.log(after / before) for before, after in pairwise(closes.values())]
        volatility = max(statistics.stdev(changes) * math.sqrt(252), 0.06)
        days = [day for day in self.days if day <= series.expiry]
        years = [(series.expiry - day).days / 365 for day in days]
        assert series.strike is not None
        terms = Terms(series.kind == "call", float(series.strike), years, False, INTEREST_RATE, INTEREST_RATE)
        values = option_value(terms, [float(closes[day] * 100) for day in days], volatility)
        Price.objects.bulk_create(
            Price(series=series, date=day, value=max(Decimal(f"{value:.2f}"), TICK))
            for day, value in zip(days, values, strict=True)
        )

    def closes(self, product: Product) -> dict[date, Decimal]:
        if product not in self._closes:
            span = self.days[0] - timedelta(days=90), self.days[-1]
            closes = Close.objects.filter(underlying=product.underlying_id, date__range=span)
            self._closes[product] = dict(closes.order_by("date").values_list("date", "value"))
        return self._closes[product]


def _listed_expiries(day: date) -> list[date]:
    """The two nearest months, then the next two of the quarterly cycle."""
    expiries = (bank_calendar().on_or_before(third(FRIDAY, month)) for month in islice(months_from(day), 13))
    later = [expiry for expiry in expiries if expiry > day]
    return later[:2] + list(filter(is_quarterly, later[2:]))[:2]
