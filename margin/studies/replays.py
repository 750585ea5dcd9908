"""Real past moves, measured on the stored closes."""

from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple

from django.db.models import Q

from rates.models import FLOATING_CLASSES, Close, HistoryDefect
from rates.securities.models import Split
from tabular.wording import N_

# A date that is a weekend or a holiday takes the close before it, but not one from further back than this.
_STALEST = timedelta(days=5)
_PLACES = Decimal("0.0001")


class Episode(NamedTuple):
    title: str
    first: date
    last: date


EPISODES = {
    "2008-10": Episode(N_("October 2008"), date(2008, 9, 30), date(2008, 10, 31)),
    "2015-01": Episode(N_("January 2015"), date(2014, 12, 31), date(2015, 1, 30)),
    "2020-03": Episode(N_("March 2020"), date(2020, 2, 28), date(2020, 3, 31)),
}


def moves_between(first: date, last: date) -> dict[str, Decimal]:
    """Return each underlying's move between two days, in per cent, by symbol.

    One that lacks a close at either end, or has a doubtful jump between them, is left out. A split is no move.
    """
    begins, ends = Q(date__gt=first, date__lte=last), Q(until__gt=first, until__lte=last)
    # A share's wrong close ends with a jump back, which has no record of its own.
    jumps = HistoryDefect.objects.filter(begins | ends & ~Q(underlying__asset_class__in=FLOATING_CLASSES), is_gap=False)
    doubtful = set(jumps.values_list("underlying__symbol", flat=True))
    start, end = _closes_at(first), _closes_at(last)
    for split in Split.objects.select_related("underlying"):
        if (symbol := split.underlying.symbol) in start and symbol in end:
            day, close = end[symbol]
            end[symbol] = day, close * Split.shares_for_one([split], start[symbol][0], day)
    return {
        symbol: (100 * (end[symbol][1] / start[symbol][1] - 1)).quantize(_PLACES, ROUND_HALF_UP)
        for symbol in sorted(start.keys() & end.keys() - doubtful)
        if start[symbol][0] < end[symbol][0]
    }


def _closes_at(day: date) -> dict[str, tuple[date, Decimal]]:
    closes = Close.objects.filter(date__range=(day - _STALEST, day), value__gt=0).order_by("date")
    return {symbol: (when, value) for symbol, when, value in closes.values_list("underlying__symbol", "date", "value")}
