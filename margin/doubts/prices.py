"""Prices that jump, and premiums that are too low."""

from collections import defaultdict
from collections.abc import Collection, Container, Iterator
from datetime import date
from decimal import Decimal

from django.db.models import Q, QuerySet

from accounts.own_market.models import OwnQuote
from accounts.scoping import in_scope
from margin.doubts.doubt import Doubt
from margin.doubts.findings import CLOSE, OWN_PREMIUM, OWN_PRICE, PREMIUM
from margin.rules.gaps import name_of
from margin.rules.instruments import FutureOption, Option, Right
from rates.history.jumps import DayPrice, Jump, jumps_in, trimmed
from rates.models import FLOATING_CLASSES, AssetClass, Close, HistoryDefect, Underlying
from rates.securities.models import Split
from tabular.wording import Message

# A European option may trade somewhat under its intrinsic value, and its last trade may precede the underlying's.
LEAST_SHARE_OF_INTRINSIC = Decimal("0.5")
LEAST_SHORTFALL = Decimal("0.005")  # of the underlying's price


def doubted_closes(day: date | None = None) -> QuerySet[HistoryDefect]:
    """Return the jumps in the desk's closes of shares and debt: those that bear on a day, or else all of them."""
    jumps = HistoryDefect.objects.exclude(underlying__asset_class__in=FLOATING_CLASSES)
    return jumps.filter(Q(until=None) | Q(until__gt=day), date__lte=day) if day else jumps


def close_doubt(defect: HistoryDefect) -> Doubt:
    return Doubt.of(CLOSE, defect.date, Message.from_json(defect.message))


@in_scope
def own_jumps(
    participant_id: int, confirmed: Container[str], among: Collection[int] | None = None
) -> Iterator[tuple[int, Jump, Doubt]]:
    """Yield each jump in the prices that a firm gave, with its underlying's id and its doubt.

    On a day when the desk has a close, that close takes the place of the firm's price, as it does in a run.
    """
    quotes = OwnQuote.scoped.filter(underlying__isnull=False, facts__has_key="price").order_by()
    quotes = quotes.exclude(underlying__asset_class=AssetClass.INTEREST_RATE)
    if among is not None:
        quotes = quotes.filter(underlying__in=among)
    prices: defaultdict[int, dict[date, DayPrice]] = defaultdict(dict)
    for pk, day, facts in quotes.values_list("underlying", "date", "facts").iterator():
        prices[pk][day] = DayPrice(day, Decimal(facts["price"]))
    if not prices:
        return
    ids, splits = list(prices), Split.by_underlying()
    spans = defaultdict(list)
    for defect in doubted_closes().filter(underlying__in=ids):
        spans[defect.underlying_id].append((defect.date, defect.until or date.max))
    closes = Close.objects.filter(underlying__in=ids).order_by()
    for pk, day, value in closes.values_list("underlying", "date", "value").iterator():
        prices[pk][day] = DayPrice(day, value, is_trusted=True)
        if any(first <= day < until for first, until in spans[pk]):
            del prices[pk][day]
    for pk, name in Underlying.everyones.filter(pk__in=ids).values_list("pk", "symbol"):

        def doubt(jump: Jump, name: str = name) -> Doubt:
            return Doubt.of(OWN_PRICE, jump.after.day, jump.message(name))

        for found in jumps_in(sorted(prices[pk].values()), splits[pk], lambda jump: doubt(jump).key in confirmed):
            yield pk, found, doubt(found)


def premium_doubt(option: Option | FutureOption, day: date, *, is_own: bool) -> Doubt | None:
    """Return a doubt if an option is priced well under what its exercise would bring."""
    spot = option.future.price if isinstance(option, FutureOption) else option.underlying.price
    if spot is None or option.price is None or option.expiry < day:
        return None
    intrinsic = spot - option.strike if option.right is Right.CALL else option.strike - spot
    if option.price >= intrinsic * LEAST_SHARE_OF_INTRINSIC or intrinsic - option.price < abs(spot) * LEAST_SHORTFALL:
        return None
    message = Message(
        "On {day}, {name} is priced at {price} a unit, although it is {intrinsic} in the money.",
        day=day,
        name=name_of(option),
        price=trimmed(option.price),
        intrinsic=trimmed(intrinsic),
    )
    return Doubt.of(OWN_PREMIUM if is_own else PREMIUM, day, message)
