"""Invented price histories, and the fixtures that give them to the tests of rates."""

from datetime import date, timedelta
from decimal import Decimal
from itertools import count, islice

import pytest

from rates.history.loading import store_closes
from rates.models import Underlying


class Path:
    """Closes on successive weekdays from Monday 5 January 2004, built from daily changes in per cent."""

    def __init__(self, changes, start="1.25"):
        price = Decimal(start)
        self.prices = [price]
        for change in changes:
            price = round(price * (1 + Decimal(str(change)) / 100), 12)
            self.prices.append(price)
        every_day = (date(2004, 1, 5) + timedelta(days=offset) for offset in count())
        self.days = list(islice((day for day in every_day if day.weekday() < 5), len(self.prices)))
        self.closes = dict(zip(self.days, self.prices, strict=True))

    @staticmethod
    def swings(days, size=0.5):
        """Up and down by `size`: a deviation of size × √(20/19) over 20 days, so 0.5 gives an interval of 2.18."""
        return [size if day % 2 == 0 else -size for day in range(days)]

    def csv(self, name="USD"):
        return f"date,{name}\n" + "".join(f"{day},{price}\n" for day, price in self.closes.items())


@pytest.fixture
def path():
    return Path


@pytest.fixture
def load(desk):
    def load(symbol, closes, asset_class="currency", **fields):
        defaults = {"asset_class": asset_class, "name_en": symbol, **fields}
        with desk.working():
            underlying, _ = Underlying.objects.get_or_create(symbol=symbol, defaults=defaults)
            store_closes(underlying, {day: round(price, 9) for day, price in closes.items()}, "table")
        return underlying

    return load
