"""The currencies' real closes, and the margin rates that follow from them."""

from datetime import date
from itertools import islice
from typing import Protocol

from rates.history.loading import known_series, store_closes
from rates.history.rebuild import update_rates
from rates.sources.files import read_closes
from rates.sources.samples import ecb_history

# A year to compare the methods over, after the three years and a quarter that the PHLX rate needs.
DAYS = 1100


class Demo(Protocol):
    today: date


def before_book(demo: Demo) -> None:
    heading, lines = ecb_history()
    last = demo.today.isoformat().encode()
    newest = islice((line for line in lines if line[: len(last)] <= last), DAYS)
    prices = read_closes(b"".join([heading, *newest]))
    for symbol, currency in known_series(prices).items():
        store_closes(currency, prices.closes(symbol), prices.source)
        update_rates(currency.pk)
