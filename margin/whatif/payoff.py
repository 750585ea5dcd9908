"""What the positions on one underlying would gain or lose from today's value, if all were held to expiry."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from margin.changes.positions import Exercisable, intrinsic_value, point_value
from margin.rules.account import Position
from margin.rules.instruments import AssetClass, Future, FutureOption, Instrument
from margin.rules.results import to_cents

ZERO = Decimal(0)
# Their futures are not priced like them, and so move with them point for point instead of meeting them at expiry.
_DEBT = (AssetClass.BOND, AssetClass.TREASURY_BILL, AssetClass.INTEREST_RATE)
# How far to draw beyond the outermost strikes, as a share of the price.
_REACH = {AssetClass.CURRENCY: Decimal("0.08"), **dict.fromkeys(_DEBT, Decimal("0.02"))}
_USUAL_REACH = Decimal("0.2")


@dataclass(frozen=True)
class Curve:
    """The gain at expiry against the underlying's price: straight between its `corners`, and beyond the last.

    No price is under zero, unless today's is.
    """

    positions: Sequence[Position]
    spot: Decimal

    def at(self, price: Decimal) -> Decimal:
        return sum((each.quantity * self._gain(each.instrument, price) for each in self.positions), ZERO)

    def _gain(self, instrument: Instrument, price: Decimal) -> Decimal:
        point = point_value(instrument) or ZERO
        if isinstance(instrument, Exercisable):
            return (intrinsic_value(instrument, price + self._basis(instrument)) - (instrument.price or ZERO)) * point
        if isinstance(instrument, Future):
            # The other currency of futures between two is held at today's rate.
            in_dollars = (instrument.against.price or ZERO) if instrument.against else 1
            return (price + self._basis(instrument) - (instrument.price or ZERO) * in_dollars) * point
        return (price - self.spot) * point

    def _basis(self, instrument: Instrument) -> Decimal:
        future = instrument.future if isinstance(instrument, FutureOption) else instrument
        if isinstance(future, Future) and future.underlying.asset_class in _DEBT and future.price is not None:
            return future.price - self.spot
        return ZERO

    @property
    def strikes(self) -> set[Decimal]:
        options = (each.instrument for each in self.positions)
        return {each.strike - self._basis(each) for each in options if isinstance(each, Exercisable)}

    @property
    def corners(self) -> list[Decimal]:
        return sorted({ZERO, self.spot, *self.strikes})

    @property
    def _last_slope(self) -> Decimal:
        last = self.corners[-1]
        return self.at(last + 1) - self.at(last)

    @property
    def worst(self) -> Decimal | None:
        """Return the worst outcome at expiry, or None if the loss has no bound."""
        return None if self._last_slope < 0 else to_cents(min(map(self.at, self.corners)))

    @property
    def best(self) -> Decimal | None:
        return None if self._last_slope > 0 else to_cents(max(map(self.at, self.corners)))

    @property
    def break_evens(self) -> list[Decimal]:
        """The prices at which a loss begins or ends."""
        points = [(price, self.at(price)) for price in self.corners]
        found = [x0 + (x1 - x0) * y0 / (y0 - y1) for (x0, y0), (x1, y1) in pairwise(points) if (y0 < 0) != (y1 < 0)]
        (price, gain), slope = points[-1], self._last_slope
        if (gain < 0 < slope) or (slope < 0 <= gain):
            found.append(price - gain / slope)
        return sorted({Decimal(f"{each:.6f}") for each in found})


@dataclass(frozen=True)
class Payoff:
    symbol: str
    asset_class: AssetClass
    before: Curve
    after: Curve

    @property
    def span(self) -> tuple[Decimal, Decimal]:
        """The prices worth drawing."""
        spot = self.after.spot
        prices = {spot, *self.before.strikes, *self.after.strikes}
        reach = abs(spot) * _REACH.get(self.asset_class, _USUAL_REACH) or Decimal(1)
        low = min(prices) - reach
        return max(low, ZERO) if spot >= 0 else low, max(prices) + reach

    def points(self, low: Decimal, high: Decimal) -> list[tuple[Decimal, Decimal, Decimal]]:
        """Each price at which a line bends, with the gain before and after the trades."""
        prices = sorted({low, high, self.after.spot, *self.before.strikes, *self.after.strikes})
        return [(price, to_cents(self.before.at(price)), to_cents(self.after.at(price))) for price in prices]


def payoffs(before: Sequence[Position], after: Sequence[Position], trades: Sequence[Position]) -> list[Payoff]:
    """Return a payoff for each underlying that is traded or, with no trade, held. One that lacks a price has none."""
    found = []
    for symbol in dict.fromkeys(each.instrument.underlying.symbol for each in trades or after):
        old, new = ([each for each in side if each.instrument.underlying.symbol == symbol] for side in (before, after))
        instruments = [each.instrument for each in (*old, *new)]
        if instruments and all(map(_is_priced, instruments)) and (spot := _spot(instruments)) is not None:
            found.append(Payoff(symbol, instruments[0].underlying.asset_class, Curve(old, spot), Curve(new, spot)))
    return found


def _is_priced(instrument: Instrument) -> bool:
    lacks_price = isinstance(instrument, Exercisable | Future) and instrument.price is None
    if isinstance(instrument, Future) and instrument.against:
        lacks_price = None in (instrument.price, instrument.underlying.price, instrument.against.price)
    return not lacks_price and point_value(instrument) is not None


def _spot(instruments: Sequence[Instrument]) -> Decimal | None:
    """Return the underlying's price or, for an interest rate or one without a price, that of its nearest futures."""
    underlying = instruments[0].underlying
    if underlying.price is not None and underlying.asset_class is not AssetClass.INTEREST_RATE:
        return underlying.price
    futures = (each.future if isinstance(each, FutureOption) else each for each in instruments)
    nearest = min((each for each in futures if isinstance(each, Future)), key=lambda each: each.expiry, default=None)
    return nearest.price if nearest else None
