"""The desk's own risk arrays. Floats end here; all that follows is exact."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

import numpy as np

from margin.rules.account import Position
from margin.rules.gaps import expired, name_of, no_price, no_rate
from margin.rules.instruments import Future, FutureOption, Instrument, Option, Underlying
from margin.rules.pricing.fitting import Fit, fit_accounts
from margin.rules.pricing.valuation import AnyOption, Model, Quote, underlying_price
from margin.rules.results import ZERO, IncompleteError
from margin.rules.scan.assumptions import Assumptions, Method
from margin.rules.scan.commodity import Book, Commodity, Held, RiskArray
from margin.rules.scan.parameters import ANY_TWO_MONTHS, Minimum, Parameters, PriceRisk, Spread, Tier
from margin.rules.scan.scenarios import scenarios_of
from tabular.wording import Message

Listed = Option | Future | FutureOption


class OwnArrays:
    """The arrays of some accounts' series, each priced once. Use it under the exact decimal context."""

    def __init__(self, day: date, method: Method, assumptions: Assumptions) -> None:
        self._day, self._assumptions = day, assumptions
        self._scenarios = scenarios_of(method, assumptions.extreme_multiple)
        self._weights = [assumptions.extreme_weight if each.extreme else 1 for each in self._scenarios]
        self._options: dict[Quote, RiskArray] = {}
        self._futures: dict[Future, RiskArray] = {}

    def books(self, accounts: Sequence[Sequence[Position]]) -> list[Book]:
        """Return a book for each account's net positions."""
        ranged = [[each for each in held if self._interval(each.instrument.underlying)] for held in accounts]
        fits = fit_accounts(ranged, self._day, self._assumptions.market, self._interval)
        self._add_options(list(dict.fromkeys(quote for fit in fits for quote in fit.quotes.values())))
        return list(map(self._book, accounts, fits))

    def _book(self, positions: Sequence[Position], fit: Fit) -> Book:
        held, gaps = defaultdict(list), []
        for position in positions:
            try:
                held[position.instrument.underlying.symbol].append((position, self._array(position, fit)))
            except IncompleteError as error:
                gaps.append(error.cause)
        commodities = [] if gaps else [self._commodity(symbol, held[symbol]) for symbol in sorted(held)]
        return Book(commodities, tuple(dict.fromkeys(gaps)), tuple(dict.fromkeys(fit.notes)))

    def _array(self, position: Position, fit: Fit) -> RiskArray:
        instrument = position.instrument
        if not self._interval(instrument.underlying):
            raise self._no_interval(instrument.underlying)
        if isinstance(instrument, Future):
            if instrument not in self._futures:
                self._futures[instrument] = self._future_array(instrument)
            return self._futures[instrument]
        if instrument in fit.faults:
            raise IncompleteError(fit.faults[instrument])
        return self._options[fit.quotes[instrument]]

    def _commodity(self, symbol: str, held: list[Held]) -> Commodity:
        assumptions = self._assumptions
        interval = max(self._interval(position.instrument.underlying) for position, _ in held)
        spreads = [each.spread(self._day) for each in assumptions.tier_charges if each.underlying == symbol]
        rate = assumptions.calendar_rate * interval
        if spreads:
            # Charges by tier count units of the underlying. What they leave pays the calendar rate, at the top price.
            rate *= max(abs(_spot(position)) for position, _ in held)
            held = [(each, replace(array, delta=array.exposure / abs(_spot(each)))) for each, array in held]
        parameters = Parameters(
            spreads=(*spreads, Spread(ANY_TWO_MONTHS, rate)),
            minimums=(Minimum(Tier(), assumptions.short_option_minimum),),
            price_risk=PriceRisk.CAPPED if assumptions.cap_credits else PriceRisk.WEIGHTED,
        )
        return Commodity(symbol, interval, held, parameters)

    def _interval(self, underlying: Underlying) -> Decimal:
        """Return the underlying's margin interval, or zero if it has none. Callers treat zero as missing."""
        intervals = self._assumptions.intervals
        return (underlying.margin_rate if intervals is None else intervals.get(underlying.symbol)) or ZERO

    def _no_interval(self, underlying: Underlying) -> IncompleteError:
        if self._assumptions.intervals is None:
            return no_rate(underlying.symbol)
        return IncompleteError(Message("There is no margin interval for {symbol}.", symbol=underlying.symbol))

    def _future_array(self, future: Future) -> RiskArray:
        if future.price is None:
            raise no_price(name_of(future))
        if future.expiry < self._day:
            raise expired(future)
        if not future.price:
            raise IncompleteError(Message("A price of zero gives {name} no range to scan.", name=name_of(future)))
        exposure = abs(future.price) * future.unit
        whole = exposure * self._interval(future.underlying)
        weighted = zip(self._scenarios, self._weights, strict=True)
        losses = tuple(-scenario.times(whole) * weight for scenario, weight in weighted)
        return RiskArray(losses, whole, exposure, None, _month(future), exposure)

    def _add_options(self, quotes: Sequence[Quote]) -> None:
        model = Model(quotes, self._day)
        intervals = np.array([float(self._interval(option.underlying)) for option in model.options])
        changes = model.changes(
            np.outer(intervals, [float(scenario.price_move) for scenario in self._scenarios]),
            [scenario.volatility_move * float(self._assumptions.volatility_range) for scenario in self._scenarios],
        )
        for quote, moved, delta in zip(quotes, changes.tolist(), model.deltas().tolist(), strict=True):
            self._options[quote] = self._option_array(quote.option, moved, delta)

    def _option_array(self, option: AnyOption, changes: list[float], delta: float) -> RiskArray:
        price, spot = option.price, underlying_price(option)
        assert price is not None
        assert spot is not None
        losses = tuple(
            min(-_decimal(change, 10), price) * option.unit * weight
            for change, weight in zip(changes, self._weights, strict=True)
        )
        worth = abs(spot) * option.unit
        whole, exposure = worth * self._interval(option.underlying), worth * _decimal(delta, 6)
        return RiskArray(losses, whole, exposure, price * option.unit, _month(option), exposure)


class RiskArrays:
    """The arrays of one account at a time. `series` is not read: a volatility depends on what is held with it."""

    def __init__(self, series: Iterable[Instrument], day: date, method: Method, assumptions: Assumptions) -> None:
        self._arrays = OwnArrays(day, method, assumptions)

    def faults(self, positions: Iterable[Position]) -> tuple[Message, ...]:
        """Why these positions cannot be scanned, if they cannot."""
        return self._arrays.books([list(positions)])[0].gaps

    def commodities(self, positions: Iterable[Position]) -> list[Commodity]:
        [book] = self._arrays.books([list(positions)])
        if book.gaps:
            raise IncompleteError(book.gaps[0])
        return book.commodities


def _decimal(number: float, places: int) -> Decimal:
    """Convert a float to a Decimal with few enough digits that another machine gives the same figure."""
    return Decimal(f"{number:.{places}f}")


def _spot(position: Position) -> Decimal:
    held = position.instrument
    assert isinstance(held, Listed)
    price = held.price if isinstance(held, Future) else underlying_price(held)
    assert price
    return price


def _month(instrument: Listed) -> str:
    return f"{instrument.future.expiry if isinstance(instrument, FutureOption) else instrument.expiry:%Y%m}"
