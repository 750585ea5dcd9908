"""Risk arrays: what one long contract loses in each scenario. Floats end here; all that follows is exact."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import TypeAlias

import numpy as np

from margin.rules.account import Position
from margin.rules.gaps import expired, name_of, no_price, no_rate
from margin.rules.instruments import Future, FutureOption, Instrument, Option, Underlying
from margin.rules.pricing.valuation import AnyOption, Valuation, underlying_price
from margin.rules.results import ZERO
from margin.rules.scan.assumptions import Assumptions, Method
from margin.rules.scan.scenarios import SCENARIOS
from tabular.wording import Message

Listed: TypeAlias = Option | Future | FutureOption


@dataclass(frozen=True, slots=True)
class RiskArray:
    """One long contract's loss in each scenario, and its other figures, in dollars."""

    losses: tuple[Decimal, ...]
    #: The margin interval times the value of the underlying.
    range: Decimal
    #: The value of the underlying that would move as the contract does: its delta, in dollars.
    exposure: Decimal
    #: An option's market value. A future, settled each day, has none.
    value: Decimal | None
    month: tuple[int, int]


@dataclass(frozen=True)
class Commodity:
    """An account's net positions on one underlying: SPAN's combined commodity, and TIMS's class group."""

    symbol: str
    interval: Decimal
    held: list[tuple[Position, RiskArray]]

    @property
    def legs(self) -> tuple[Position, ...]:
        return tuple(position for position, _ in self.held)

    def losses(self) -> list[Decimal]:
        rows = ([position.quantity * loss for loss in array.losses] for position, array in self.held)
        return [sum(column, ZERO) for column in zip(*rows, strict=True)]


class RiskArrays:
    """The arrays of a set of series, each priced once. Use it under the exact decimal context."""

    def __init__(self, series: Iterable[Instrument], day: date, method: Method, assumptions: Assumptions) -> None:
        self._scenarios, self._assumptions = SCENARIOS[method], assumptions
        self._weights = [assumptions.extreme_weight if each.extreme else 1 for each in self._scenarios]
        self._arrays: dict[Instrument, RiskArray] = {}
        self._faults: dict[Instrument, Message] = {}
        options = []
        for instrument in dict.fromkeys(series):
            if not self._interval(instrument.underlying):
                self._faults[instrument] = self._no_interval(instrument.underlying)
            elif isinstance(instrument, Future):
                self._add_future(instrument, day)
            elif isinstance(instrument, Option | FutureOption):
                options.append(instrument)
        self._add_options(Valuation(options, day, assumptions.market))

    def faults(self, positions: Iterable[Position]) -> tuple[Message, ...]:
        """Why these positions cannot be scanned, if they cannot."""
        return tuple(dict.fromkeys(filter(None, (self._faults.get(each.instrument) for each in positions))))

    def commodities(self, positions: Iterable[Position]) -> list[Commodity]:
        held = defaultdict(list)
        for position in positions:
            held[position.instrument.underlying.symbol].append((position, self._arrays[position.instrument]))
        return [
            Commodity(symbol, max(self._interval(each.instrument.underlying) for each, _ in held[symbol]), held[symbol])
            for symbol in sorted(held)
        ]

    def _interval(self, underlying: Underlying) -> Decimal:
        """Return the underlying's margin interval, or zero if it has none. Callers treat zero as missing."""
        intervals = self._assumptions.intervals
        return (underlying.margin_rate if intervals is None else intervals.get(underlying.symbol)) or ZERO

    def _no_interval(self, underlying: Underlying) -> Message:
        if self._assumptions.intervals is None:
            return no_rate(underlying.symbol).cause
        return Message("There is no margin interval for {symbol}.", symbol=underlying.symbol)

    def _add_future(self, future: Future, day: date) -> None:
        if future.price is None:
            self._faults[future] = no_price(name_of(future)).cause
        elif future.expiry < day:
            self._faults[future] = expired(future).cause
        elif not future.price:
            self._faults[future] = Message("A price of zero gives {name} no range to scan.", name=name_of(future))
        else:
            exposure = abs(future.price) * future.unit
            whole = exposure * self._interval(future.underlying)
            weighted = zip(self._scenarios, self._weights, strict=True)
            losses = tuple(-scenario.times(whole) * weight for scenario, weight in weighted)
            self._arrays[future] = RiskArray(losses, whole, exposure, None, _month(future))

    def _add_options(self, valuation: Valuation) -> None:
        self._faults.update(valuation.faults.items())
        intervals = np.array([float(self._interval(option.underlying)) for option in valuation.options])
        changes = valuation.changes(
            np.outer(intervals, [float(scenario.price_move) for scenario in self._scenarios]),
            [scenario.volatility_move * float(self._assumptions.volatility_range) for scenario in self._scenarios],
        )
        for option, moved, delta in zip(valuation.options, changes.tolist(), valuation.deltas().tolist(), strict=True):
            self._arrays[option] = self._option_array(option, moved, delta)

    def _option_array(self, option: AnyOption, changes: list[float], delta: float) -> RiskArray:
        price, spot = option.price, underlying_price(option)
        assert price is not None
        assert spot is not None
        losses = tuple(
            min(-_decimal(change, 10), price) * option.unit * weight
            for change, weight in zip(changes, self._weights, strict=True)
        )
        worth = abs(spot) * option.unit
        whole = worth * self._interval(option.underlying)
        return RiskArray(losses, whole, worth * _decimal(delta, 6), price * option.unit, _month(option))


def _decimal(number: float, places: int) -> Decimal:
    """Convert a float to a Decimal with few enough digits that another machine gives the same figure."""
    return Decimal(f"{number:.{places}f}")


def _month(instrument: Listed) -> tuple[int, int]:
    expiry = instrument.future.expiry if isinstance(instrument, FutureOption) else instrument.expiry
    return expiry.year, expiry.month
