"""A believable volatility for each option of an account.

An account is fitted from its own positions alone, so that its figure never depends on another account.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from margin.rules.account import Position
from margin.rules.gaps import name_of
from margin.rules.instruments import FutureOption, Instrument, Option, Underlying
from margin.rules.pricing.carry import per_cent, with_rates
from margin.rules.pricing.formulas import LOWEST_VOLATILITY, implied_volatility, option_value
from margin.rules.pricing.valuation import (
    AnyOption,
    PricingRates,
    Quote,
    column,
    missing_input,
    no_volatility,
    terms_of,
    underlying_price,
)
from tabular.wording import N_, Message, Value

#: Article 9001's interval is three deviations over two days. This turns it back into a volatility a year.
_VOLATILITY_PER_INTERVAL = math.sqrt(252 / 2) / 3
#: A share's margin rate is far above its interval, so the usual volatility stops here.
_HIGHEST_USUAL = 0.3
#: A volatility is not believed under these shares of the usual one, and of its neighbours'.
_LEAST_OF_USUAL = 1 / 4
_LEAST_OF_NEIGHBOURS = 1 / 3
#: A time value under this share of the range may be left out.
_NEGLIGIBLE = 0.05
#: A given volatility and an implied one agree within this factor.
_AGREEMENT = 1.25

_BORROWED = N_("The price of {name} gives no believable volatility. It takes its neighbours', {rate}.")
_NO_TIME_VALUE = N_(
    "The price of {name} gives no volatility. It is far from the money, and scanned with no time value."
)
_WORTHLESS = N_("The price of {name} is zero. It is held long, and scanned with no time value.")
_UNBELIEVABLE = N_(
    "The price of {name} gives no believable volatility, and the account has no neighbour to lend one. "
    "Check the price and the interest rate, or give its volatility."
)
_A_FRACTION = N_("The volatility given for {name} is {given}. Its price shows that {rate} was meant, which is used.")
_REPLACED = N_("The volatility given for {name} is {given}, but its price implies {rate}, which is used.")
_UNCONFIRMED = N_("The price of {name} does not confirm its given volatility of {given}, which is used.")


@dataclass
class Fit:
    """One account's options, each with its rates and volatility, or with the reason why it has none."""

    quotes: dict[Instrument, Quote] = field(default_factory=dict)
    faults: dict[Instrument, Message] = field(default_factory=dict)
    notes: list[Message] = field(default_factory=list)


class _Evidence(NamedTuple):
    """What one price says about a volatility."""

    implied: float  # NaN if the price is too high for any
    least: float  # the least volatility that is believed without a second opinion
    too_low: bool
    #: The price is zero or mostly exercise value, so that a stale close or a wrong rate swamps its time value.
    fragile: bool
    far_from_the_money: bool
    #: At the given volatility, the model is within the tolerance of the price.
    near_given: bool
    normal: bool


def fit_accounts(
    books: Sequence[Sequence[Position]], day: date, market: PricingRates, interval: Callable[[Underlying], Decimal]
) -> list[Fit]:
    fits = [Fit() for _ in books]
    chains: list[tuple[Fit, list[Quote], set[Instrument]]] = []
    for fit, book in zip(fits, books, strict=True):
        by_symbol = defaultdict(list)
        for position in book:
            by_symbol[position.instrument.underlying.symbol].append(position.instrument)
        long = {position.instrument for position in book if position.quantity > 0}
        for held in by_symbol.values():
            options = [each for each in held if isinstance(each, Option | FutureOption)]
            fit.faults |= {option: fault for option in options if (fault := missing_input(option, day))}
            if priced := [option for option in options if option not in fit.faults]:
                quotes, notes = with_rates(priced, held, day, market)
                fit.notes += notes
                chains.append((fit, quotes, long))
    distinct = list(dict.fromkeys(quote for _, quotes, _ in chains for quote in quotes))
    evidence = dict(zip(distinct, _evidence(distinct, day, market, interval), strict=True))
    for fit, quotes, long in chains:
        _fit_chain(fit, [(quote, evidence[quote]) for quote in quotes], long)
    return fits


def _evidence(
    quotes: Sequence[Quote], day: date, market: PricingRates, interval: Callable[[Underlying], Decimal]
) -> list[_Evidence]:
    options, terms = [quote.option for quote in quotes], terms_of(quotes, day)
    spots, prices = column(map(underlying_price, options)), column(option.price for option in options)
    intervals = column(interval(option.underlying) for option in options)
    usual, ranges = np.minimum(intervals * _VOLATILITY_PER_INTERVAL, _HIGHEST_USUAL), intervals * np.abs(spots)
    floors, tolerance = option_value(terms, spots, 0), float(market.price_tolerance) * np.abs(spots) + 1e-9
    nearest = np.clip(terms.strike, spots - ranges, spots + ranges)
    at_given = option_value(terms, spots, column(option.volatility or 0 for option in options))
    columns = (
        implied_volatility(terms, spots, prices),
        usual * _LEAST_OF_USUAL,
        floors - prices > tolerance,
        prices <= 2 * floors,
        option_value(terms, nearest, usual) - option_value(terms, nearest, 0) < _NEGLIGIBLE * ranges,
        np.abs(at_given - prices) <= tolerance,
        np.asarray(terms.normal_scale) > 0,
    )
    return [_Evidence(*row) for row in zip(*(each[:, 0].tolist() for each in columns), strict=True)]


def _fit_chain(fit: Fit, chain: Sequence[tuple[Quote, _Evidence]], long: set[Instrument]) -> None:
    """Fit the options on one underlying."""
    own = [(quote, seen, _own_volatility(quote.option, seen, fit.notes)) for quote, seen in chain]
    for quote, seen, volatility in own:
        option = quote.option
        if volatility is None and (seen.too_low or math.isnan(seen.implied)):
            fit.faults[option] = no_volatility(option, too_high=not seen.too_low)
            continue
        if volatility is None or (seen.fragile and option.volatility is None):
            lenders = [
                (other.option, theirs)
                for other, said, theirs in own
                if theirs and said.normal == seen.normal and (volatility is None or not said.fragile)
            ]
            lent = _interpolated(option, lenders)
            if lent and (volatility is None or volatility < lent * _LEAST_OF_NEIGHBOURS):
                fit.notes.append(Message(_BORROWED, name=name_of(option), rate=per_cent(volatility := lent)))
        if volatility is None:
            # Without its time value, a worthless long option can only gain less than it would.
            if not (seen.far_from_the_money or (option in long and not option.price)):
                fit.faults[option] = Message(_UNBELIEVABLE, name=name_of(option))
                continue
            volatility = LOWEST_VOLATILITY
            fit.notes.append(Message(_NO_TIME_VALUE if seen.far_from_the_money else _WORTHLESS, name=name_of(option)))
        fit.quotes[option] = quote._replace(volatility=volatility)


def _own_volatility(option: AnyOption, seen: _Evidence, notes: list[Message]) -> float | None:
    """Return the given volatility, checked against the price, or the implied one. None if neither is believable."""
    doubtful = math.isnan(seen.implied) or (seen.fragile and seen.implied < seen.least)
    implied = None if doubtful else seen.implied
    if option.volatility is None:
        return implied
    given = float(option.volatility)
    if given / _AGREEMENT <= seen.implied <= given * _AGREEMENT:
        return given
    values: dict[str, Value] = {"name": name_of(option), "given": per_cent(given)}
    if implied is not None and 100 * given / _AGREEMENT <= implied <= 100 * given * _AGREEMENT:
        notes.append(Message(_A_FRACTION, rate=per_cent(100 * given), **values))
        return 100 * given
    if implied is not None and not (seen.fragile and seen.near_given and given > implied):
        notes.append(Message(_REPLACED, rate=per_cent(implied), **values))
        return implied
    if given < seen.least:
        return None
    notes.append(Message(_UNCONFIRMED, **values))
    return given


def _interpolated(option: AnyOption, lenders: Sequence[tuple[AnyOption, float]]) -> float | None:
    """Return the volatility at the nearest expiry, on a line between the strikes on either side, or at the nearest."""
    if not lenders:
        return None
    expiry = min((each.expiry for each, _ in lenders), key=lambda day: (abs(day - option.expiry), day))
    smile = sorted((float(each.strike), volatility) for each, volatility in lenders if each.expiry == expiry)
    strikes, volatilities = zip(*smile, strict=True)
    return float(np.interp(float(option.strike), strikes, volatilities))
