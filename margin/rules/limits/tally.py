"""One account's contracts by side of the market, with the relief that article 6651 D) allows."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple, Self

from margin.rules.limits.allocation import Use, allocate
from margin.rules.limits.positions import HALF, ONE, ZERO, Holdings, OptionClass, Series, Side


class Tally(NamedTuple):
    """The contracts counted on one side of the market.

    The integer fields count contracts as held, with no weighting.
    """

    long: int = 0
    short: int = 0
    covered: int = 0
    futures: int = 0
    # Options on futures that count whole because the future's price is unknown.
    unpriced: int = 0
    # The options in standard contracts.
    options: Decimal = ZERO
    # Options and futures as the limit weighs them, before any relief.
    equivalent: Decimal = ZERO
    converted: Decimal = ZERO
    hedged: Decimal = ZERO
    # Units of the underlying that lie on this side. Shown, never counted.
    underlying: Decimal = ZERO

    @property
    def contracts(self) -> int:
        return self.long + self.short + self.futures

    @property
    def uncovered(self) -> int:
        return self.short - self.covered

    @classmethod
    def total(cls, tallies: Iterable[Self]) -> Self:
        sums = [sum(column) for column in zip(*tallies, strict=True)]
        return cls._make(sums) if sums else cls()


class _Option(NamedTuple):
    series: Series
    quantity: int
    weight: Decimal
    # How much of the underlying one contract calls for.
    units: Decimal


def count_account(holdings: Holdings, option_class: OptionClass) -> dict[Side, Tally]:
    """Count one account's position for each side of the market on which it holds contracts or the underlying."""
    options: dict[Side, list[_Option]] = {Side.BULLISH: [], Side.BEARISH: []}
    futures = dict.fromkeys(options, 0)
    for series, quantity in holdings.contracts.items():
        if series.kind == "future":
            futures[series.side(quantity)] += abs(quantity)
        elif quantity:
            units = ONE if option_class.on_future else series.unit
            weight = _weight(series, holdings, option_class)
            options[series.side(quantity)].append(_Option(series, quantity, weight, units))

    net = Decimal(futures[Side.BULLISH] - futures[Side.BEARISH]) if option_class.on_future else holdings.underlying
    tallies = {}
    for side, sign in ((Side.BULLISH, 1), (Side.BEARISH, -1)):
        held, shown = options[side], max(sign * holdings.underlying, ZERO)
        if not (held or futures[side] or shown):
            continue
        opposite = max(-sign * net, ZERO)
        converted, hedged = _relief(held, opposite) if opposite and held else (ZERO, ZERO)
        unpriced = [each for each in held if option_class.on_future and each.series not in holdings.futures_prices]
        tallies[side] = Tally(
            long=sum(each.quantity for each in held if each.quantity > 0),
            short=-sum(each.quantity for each in held if each.quantity < 0),
            covered=_covered(held, holdings, opposite),
            futures=futures[side],
            unpriced=sum(abs(each.quantity) for each in unpriced),
            options=sum((abs(each.quantity) * option_class.size(each.series) for each in held), ZERO),
            equivalent=sum((abs(each.quantity) * each.weight for each in held), Decimal(futures[side])),
            converted=converted,
            hedged=hedged,
            underlying=shown,
        )
    return tallies


def _weight(series: Series, holdings: Holdings, option_class: OptionClass) -> Decimal:
    """Return what one option counts for against the limit.

    Under article 6651 B) 4, an option on futures counts as one future if it is in the money, and otherwise as half.
    """
    if not option_class.on_future:
        return option_class.size(series)
    price = holdings.futures_prices.get(series)
    if price is None or series.strike is None:
        return ONE
    in_the_money = price > series.strike if series.kind == "call" else price < series.strike
    return ONE if in_the_money else HALF


def _covered(options: list[_Option], holdings: Holdings, underlying: Decimal) -> int:
    """Return how many short options are covered, for the report under article 6654 a).

    Deposits cover their own series. The underlying then covers the smallest contracts first.
    """
    covered = 0
    for option in sorted((each for each in options if each.quantity < 0), key=lambda each: each.units):
        deposited = min(holdings.deposited.get(option.series, 0), -option.quantity)
        backed = min(-option.quantity - deposited, int(underlying // option.units))
        underlying -= backed * option.units
        covered += deposited + backed
    return covered


def _relief(options: list[_Option], underlying: Decimal) -> tuple[Decimal, Decimal]:
    """Return the contracts that conversions take off the count (6651 D 3), and those that are hedged (D 2)."""
    # Keyed by what comes off the count, what is then hedged, and the underlying that this takes.
    kinds: Counter[tuple[Decimal, Decimal, Decimal]] = Counter()
    left = {option: abs(option.quantity) for option in options}
    for call, put in _conversion_legs(options):
        pairs = min(left[call], left[put])
        left[call] -= pairs
        left[put] -= pairs
        kinds[min(call.weight, put.weight), max(call.weight, put.weight), call.units] += pairs
    for option, contracts in left.items():
        kinds[ZERO, option.weight, option.units] += contracts

    # Conversions come first, since they also help a holder who is already at twice the limit.
    ranked = sorted((+kinds).items(), reverse=True)
    made = allocate(underlying, [Use(units, off + hedged, count) for (off, hedged, units), count in ranked])
    chosen = [(kind, count) for (kind, _), count in zip(ranked, made, strict=True)]
    return sum((kind[0] * count for kind, count in chosen), ZERO), sum(
        (kind[1] * count for kind, count in chosen), ZERO
    )


def _conversion_legs(options: list[_Option]) -> Iterator[tuple[_Option, _Option]]:
    """Yield each call and put that can form a conversion (6651 D 1 a and b): same side, class, strike and month."""
    alike: defaultdict[object, list[_Option]] = defaultdict(list)
    for option in options:
        series = option.series
        if series.expiry:
            alike[series.strike, series.expiry.year, series.expiry.month, series.unit, series.sponsored].append(option)
    for legs in alike.values():
        legs.sort(key=lambda leg: (-leg.weight, leg.series))
        calls = [leg for leg in legs if leg.series.kind == "call"]
        yield from ((call, put) for call in calls for put in legs if put.series.kind == "put")
