"""What a day's positions need of the market, and neither the desk nor their own firm has given."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date

from accounts.models import User
from accounts.own_market.quotes import facts_on
from accounts.positions.models import Position
from margin.pages.standings import account_results
from rates.market import quotes_on
from rates.models import Underlying
from rates.products.models import Price, Series


@dataclass(frozen=True)
class Unpriced:
    holds_anything: bool
    closes: list[Underlying]
    rates: list[Underlying]
    prices: list[Series]


def unpriced(user: User, day: date) -> Unpriced:
    """Return the prices and rates that the day's positions lack. An account that has been computed lacks nothing."""
    positions = Position.visible_to(user).filter(snapshot__date=day, snapshot__is_current=True).order_by()
    waiting = positions.exclude(account__in=account_results(user, day).filter(is_complete=True).values("account"))
    held = defaultdict(list)
    paths = ("series", "series__product__underlying", "underlying")
    for firm, series_id, behind, underlying_id in waiting.values_list("snapshot__participant", *paths).distinct():
        held[firm].append((series_id, behind or underlying_id))
    no_close, no_rate, no_price = set(), set(), set()
    for firm, rows in held.items():
        of_underlyings, of_series = facts_on(firm, day)
        for series_id, underlying_id in rows:
            if "price" not in of_underlyings.get(underlying_id, ()):
                no_close.add(underlying_id)
            if "margin_rate" not in of_underlyings.get(underlying_id, ()):
                no_rate.add(underlying_id)
            if series_id and "price" not in of_series.get(series_id, ()):
                no_price.add(series_id)
    quotes = quotes_on(day) if held else {}
    series = Series.objects.filter(pk__among=no_price).exclude(pk__in=Price.objects.filter(date=day).values("series"))
    return Unpriced(
        positions.exists(),
        [quote.underlying for pk, quote in quotes.items() if pk in no_close and not quote.price],
        [q.underlying for pk, q in quotes.items() if pk in no_rate and q.rate is None and q.underlying.is_currency],
        list(series.select_related("product")),
    )
