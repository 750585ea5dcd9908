"""Option values and implied volatilities. Every argument is a number or an array, and they broadcast together.

European options follow Black and Scholes with a continuous yield: a dividend yield for shares and indices, the foreign
interest rate for a currency (Garman and Kohlhagen), the domestic rate for a future (Black). American options add
Barone-Adesi and Whaley's premium for early exercise. Prices that may be negative follow Bachelier's normal model.
"""

import math
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]

LOWEST_VOLATILITY = 1e-5
HIGHEST_VOLATILITY = 20.0
#: On its last day an option still has a session to run.
SHORTEST_LIFE = 0.25 / 365
_TINY = 1e-100
_erfc = np.frompyfunc(math.erfc, 1, 1)


class Terms(NamedTuple):
    """An option's terms, as the pricing models take them. Rates are fractions a year, compounded continuously."""

    is_call: ArrayLike
    strike: ArrayLike
    years: ArrayLike
    american: ArrayLike = False
    interest_rate: ArrayLike = 0.0
    yield_rate: ArrayLike = 0.0
    #: Above zero, it selects the normal model, and is the price of which the volatility is a fraction.
    normal_scale: ArrayLike = 0.0


class _Options(NamedTuple):
    """Flat arrays of one length. `sign` is 1 for a call and -1 for a put."""

    sign: Floats
    strike: Floats
    years: Floats
    interest_rate: Floats
    yield_rate: Floats
    volatility: Floats

    def where(self, wanted: NDArray[np.bool_]) -> "_Options":
        return _Options(*(array[wanted] for array in self))


def option_value(terms: Terms, spot: ArrayLike, volatility: ArrayLike) -> Floats:
    """The value of an option on one unit of the underlying."""
    arrays = np.broadcast_arrays(*(np.asarray(each, float) for each in (*terms, spot, volatility)))
    is_call, strike, years, american, rate, yield_rate, scale, spots, volatilities = (each.ravel() for each in arrays)
    sign, years = 2 * is_call - 1, np.maximum(years, SHORTEST_LIFE)
    options = _Options(sign, strike, years, rate, yield_rate, np.maximum(volatilities, LOWEST_VOLATILITY))
    values = np.empty(len(spots))
    normal = scale > 0
    values[normal] = _bachelier(options.where(normal), spots[normal], scale[normal])
    values[~normal] = _black_scholes(options.where(~normal), spots[~normal])[0]
    # Exercising early gains the yield on a call, and the interest on a put.
    if (early := ~normal & (american > 0) & (np.where(sign > 0, yield_rate, rate) > 0)).any():
        values[early] += _early_exercise_premium(options.where(early), spots[early])
    floor = np.where(american > 0, np.maximum(sign * (spots - strike), 0), 0)
    return np.maximum(values, floor).reshape(arrays[0].shape)


def implied_volatility(terms: Terms, spot: ArrayLike, price: ArrayLike) -> Floats:
    """Return the volatility that gives each price.

    A price below the model's range gets the lowest volatility. A price above it gets NaN.
    """
    prices = np.asarray(price, float)
    ceiling = option_value(terms, spot, HIGHEST_VOLATILITY)
    low = np.full(np.broadcast(ceiling, prices).shape, LOWEST_VOLATILITY)
    high = np.full(low.shape, HIGHEST_VOLATILITY)
    # A price with no time value must not be read as one whose time value is lost in rounding.
    target = prices - 1e-14 * np.abs(np.asarray(spot, float))
    for _ in range(48 if low.size else 0):
        middle = np.sqrt(low * high)
        under = option_value(terms, spot, middle) < target
        low, high = np.where(under, middle, low), np.where(under, high, middle)
    return np.where(prices < ceiling, low, np.nan)


def _cumulative(deviations: Floats) -> Floats:
    return np.asarray(_erfc(-deviations / math.sqrt(2)), np.float64) / 2


def _density(deviations: Floats) -> Floats:
    return np.exp(-(deviations**2) / 2) / math.sqrt(2 * math.pi)


def _black_scholes(options: _Options, spot: Floats) -> tuple[Floats, Floats, Floats]:
    """The value, the delta, and the gamma times the spot. At a spot under zero a put goes on gaining one for one."""
    sign, strike, years, rate, yield_rate, volatility = options
    spread, carried = volatility * np.sqrt(years), np.exp(-yield_rate * years)
    upper = (np.log(np.maximum(spot, _TINY) / strike) + (rate - yield_rate) * years) / spread + spread / 2
    delta = sign * carried * _cumulative(sign * upper)
    value = delta * spot - sign * strike * np.exp(-rate * years) * _cumulative(sign * (upper - spread))
    return value, delta, carried * _density(upper) / spread


def _bachelier(options: _Options, spot: Floats, scale: Floats) -> Floats:
    sign, strike, years, rate, yield_rate, volatility = options
    spread = volatility * scale * np.sqrt(years)
    gain = sign * (spot * np.exp((rate - yield_rate) * years) - strike)
    return np.exp(-rate * years) * (gain * _cumulative(gain / spread) + spread * _density(gain / spread))


def _early_exercise_premium(options: _Options, spot: Floats) -> Floats:
    """Return what the right to exercise early adds to an option's value.

    It is zero beyond the critical price, where the option is worth exercising at once.
    """
    sign, strike, years, rate, yield_rate, volatility = options
    growth = np.where(rate == 0, _TINY, rate)
    drift = 2 * (rate - yield_rate) / volatility**2 - 1
    decay = 2 * growth / -np.expm1(-growth * years) / volatility**2
    root = np.sqrt(drift**2 + 4 * decay)
    # These two forms are equal in exact arithmetic. Each is used where the other would lose precision.
    power = sign * np.where(sign * drift > 0, 2 * decay / (root + np.abs(drift)), (root + np.abs(drift)) / 2)
    critical = _critical_price(options, power)
    premium = np.maximum(sign * (critical - strike) - _black_scholes(options, critical)[0], 0)
    exponent = power * np.log(np.maximum(spot, _TINY) / critical)
    return np.where(exponent < 0, premium * np.exp(np.minimum(exponent, 0)), 0)


def _critical_price(options: _Options, power: Floats) -> Floats:
    """Find the underlying's price at which exercising early becomes best, by Newton's method from the strike."""
    critical = options.strike.copy()
    moving = np.ones(len(critical), bool)
    for _ in range(60):
        some, price, exponent = options.where(moving), critical[moving], power[moving]
        value, delta, curvature = _black_scholes(some, price)
        excess = some.sign * (price - some.strike) - value - (some.sign - delta) * price / exponent
        slope = (some.sign - delta) * (1 - 1 / exponent) + curvature / exponent
        slope = some.sign * np.maximum(some.sign * slope, _TINY)
        critical[moving] = np.clip(price - excess / slope, price / 4, price * 4)
        moving[moving] = np.abs(critical[moving] - price) > 1e-9 * price
        if not moving.any():
            break
    return critical
