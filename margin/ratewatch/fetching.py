"""The scheduled fetch from the Bank of Canada. It adds closes, and leaves every correction to a person."""

from datetime import date, timedelta

from django.db.models import Max

from margin.findings.kinds import Detection
from margin.findings.service import reconcile, report
from margin.ratewatch.findings import CLOSE_REVISED, FETCH_FAILED
from margin.ratewatch.links import page_of
from rates.history.loading import compare, known_series, store_closes
from rates.models import Close
from rates.sources.fetch import download
from rates.sources.prices import PriceFile
from tabular.problems import BadFile
from tabular.wording import Message

# Enough for a first floating rate, and for a year of its life.
FIRST_FETCH = timedelta(days=2 * 366)
# Days already fetched are asked for again, to notice a revision.
OVERLAP = timedelta(days=14)


def fetch_closes(address: str, today: date) -> None:
    last = Close.objects.filter(source=Close.Source.VALET).aggregate(last=Max("date"))["last"]
    failures = []
    try:
        _store(download(address, last - OVERLAP if last else today - FIRST_FETCH), today)
    except BadFile as error:
        message = Message("The Bank of Canada's rates were not stored. {cause}", cause=error.problems[0].message)
        failures.append(Detection(FETCH_FAILED, message))
    reconcile("valet", None, today, failures)


def _store(prices: PriceFile, today: date) -> None:
    known = known_series(prices)
    prices.check()
    for symbol, currency in known.items():
        changes = compare(currency, prices.closes(symbol))
        if changes.added:
            store_closes(currency, changes.added, prices.source)
        for close, price in changes.corrected:
            if close.source == Close.Source.VALET:
                message = Message(
                    "The Bank of Canada now gives {new} for {name} on {day}. The desk has {old}.",
                    new=price,
                    name=symbol,
                    day=close.date,
                    old=close.value.normalize(),
                )
                key = f"{symbol} {close.date} {price}"
                report(None, today, Detection(CLOSE_REVISED, message, key=key, link=page_of(currency)))
