"""The engine's options, fitted to the day's prices so that they can be repriced after a move."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from margin.rules.gaps import expired, name_of, no_price
from margin.rules.instruments import FutureOption, Option
from margin.rules.pricing.formulas import Floats, Terms, implied_volatility, option_value
from tabular.wording import Message

AnyOption: TypeAlias = Option | FutureOption


@dataclass(frozen=True)
class PricingRates:
    """What pricing needs beyond the instruments. Rates are fractions a year, compounded continuously."""

    #: None if it was not given. A scan then infers or assumes one, and says so.
    interest_rate: Decimal | None = None
    #: By symbol: a dividend yield, or a currency's own interest rate.
    yields: Mapping[str, Decimal] = field(default_factory=dict)
    #: How far under the model's least value a price may be, as a fraction of the underlying's price.
    price_tolerance: Decimal = Decimal("0.02")


class Quote(NamedTuple):
    """An option with the rates and the volatility that price it."""

    option: AnyOption
    interest_rate: float
    yield_rate: float
    volatility: float = 0.0


class Model:
    """Options with a volatility each, ready to be repriced."""

    def __init__(self, quotes: Sequence[Quote], day: date) -> None:
        self.options = [quote.option for quote in quotes]
        self.volatilities = column(quote.volatility for quote in quotes)
        self._terms, self._spots = terms_of(quotes, day), column(map(underlying_price, self.options))
        self._prices = column(option.price for option in self.options)
        self._values = option_value(self._terms, self._spots, self.volatilities)
        self._lowest = column(-np.inf if isinstance(option, FutureOption) else 0 for option in self.options)

    def changes(self, price_moves: ArrayLike, volatility_moves: ArrayLike = 0.0) -> Floats:
        """The change in each price: a row for each of `options`, a column for each scenario. No price falls under zero.

        Moves are fractions of today's figure (-0.1 is a tenth less), and broadcast to that shape.
        """
        spots = np.maximum(self._spots + np.abs(self._spots) * np.asarray(price_moves, float), self._lowest)
        moved = option_value(self._terms, spots, self.volatilities * (1 + np.asarray(volatility_moves, float)))
        return np.maximum(moved - self._values, -self._prices)

    def deltas(self) -> Floats:
        """How much each price moves for a small move of one dollar in the underlying."""
        step = 1e-5 * np.abs(self._spots)
        values = option_value(self._terms, self._spots + step * np.array([-1, 1]), self.volatilities)
        deltas: Floats = (np.diff(values) / (2 * step))[:, 0]
        return deltas


class Valuation(Model):
    """Options fitted to their prices, each distinct series once and on its own. A scan uses `fitting` instead.

    A series that cannot be fitted is left out of `options`, and listed in `faults` with the cause.
    """

    def __init__(self, options: Iterable[AnyOption], day: date, market: PricingRates | None = None) -> None:
        market = market or PricingRates()
        series = dict.fromkeys(options)
        self.faults = {option: fault for option in series if (fault := missing_input(option, day))}
        quoted = [option for option in series if option not in self.faults]
        quotes = [as_given(option, market) for option in quoted]
        terms, spots = terms_of(quotes, day), column(map(underlying_price, quoted))
        prices, volatilities = column(each.price for each in quoted), column(each.volatility for each in quoted)
        implied = np.isnan(volatilities[:, 0])
        volatilities[implied] = implied_volatility(_rows(terms, implied), spots[implied], prices[implied])
        values = option_value(terms, spots, np.nan_to_num(volatilities))
        too_high = np.isnan(volatilities[:, 0])
        too_low = implied & (values - prices > float(market.price_tolerance) * np.abs(spots) + 1e-9)[:, 0]
        sound = ~(too_high | too_low)
        self.faults |= {quoted[row]: no_volatility(quoted[row], too_high[row]) for row in np.flatnonzero(~sound)}
        super().__init__([quotes[row]._replace(volatility=volatilities[row, 0]) for row in np.flatnonzero(sound)], day)


def as_given(option: AnyOption, market: PricingRates) -> Quote:
    """Return an option at the given rates, with zero for any that is missing."""
    interest = float(market.interest_rate or 0)
    on_future = isinstance(option, FutureOption)
    return Quote(option, interest, interest if on_future else float(market.yields.get(option.underlying.symbol, 0)))


def underlying_price(option: AnyOption) -> Decimal | None:
    return option.future.price if isinstance(option, FutureOption) else option.underlying.price


def missing_input(option: AnyOption, day: date) -> Message | None:
    spot = underlying_price(option)
    if option.expiry < day:
        return expired(option).cause
    if option.price is None or spot is None:
        return no_price(option.underlying.symbol if spot is None else name_of(option)).cause
    if not spot or (isinstance(option, Option) and min(spot, option.strike) <= 0):
        return Message("No model can price {name} with its underlying at {spot}.", name=name_of(option), spot=spot)
    return None


def no_volatility(option: AnyOption, too_high: bool) -> Message:
    if too_high:
        return Message("No volatility gives so high a price for {name}.", name=name_of(option))
    return Message("No volatility gives so low a price for {name}.", name=name_of(option))


def terms_of(quotes: Sequence[Quote], day: date) -> Terms:
    options = [quote.option for quote in quotes]
    spots, strikes = column(map(underlying_price, options)), column(option.strike for option in options)
    return Terms(
        is_call=column(option.is_call for option in options),
        strike=strikes,
        years=column((option.expiry - day).days / 365 for option in options),
        american=column(isinstance(option, FutureOption) or not option.is_european for option in options),
        interest_rate=column(quote.interest_rate for quote in quotes),
        yield_rate=column(quote.yield_rate for quote in quotes),
        normal_scale=np.where(np.minimum(spots, strikes) <= 0, np.maximum(np.abs(spots), np.abs(strikes)), 0),
    )


def column(values: Iterable[Decimal | float | None]) -> Floats:
    return np.array([np.nan if value is None else float(value) for value in values]).reshape(-1, 1)


def _rows(terms: Terms, wanted: ArrayLike) -> Terms:
    return Terms(*(np.asarray(array)[np.asarray(wanted)] for array in terms))
