"""The interest rate and yield with which each of an account's options is priced: given, inferred or assumed."""

import math
from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from statistics import median

from margin.rules.instruments import Future, FutureOption, Instrument, Option
from margin.rules.pricing.valuation import AnyOption, PricingRates, Quote, as_given
from tabular.wording import N_, Message, Percent

#: A rate a year beyond this comes from prices that were not taken together.
_LARGEST_RATE = 0.25
#: Over a shorter term or closer strikes, a tick moves the interest rate that parity gives by whole points.
_SHORTEST_BOX_DAYS = 90
_NARROWEST_BOX = 0.05
_FROM_FUTURES = N_("The carry of {symbol} to {expiry} is inferred from its futures: {rate} a year.")
_FROM_PARITY = N_("The carry of {symbol} to {expiry} is inferred from put-call parity: {rate} a year.")


def with_rates(
    options: Sequence[AnyOption], held: Sequence[Instrument], day: date, market: PricingRates
) -> tuple[list[Quote], list[Message]]:
    """Give rates to priced options on one underlying, from all that is `held` on it. Notes say what was not given."""
    symbol = options[0].underlying.symbol
    if market.interest_rate is not None and symbol in market.yields:
        return [as_given(option, market) for option in options], []
    notes, rates = [], {}
    for expiry in sorted({option.expiry for option in options}):
        due = [option for option in options if option.expiry == expiry and isinstance(option, Option)]
        days, pairs = (expiry - day).days, _calls_less_puts(due)
        spot = float(due[0].underlying.price or 0) if due else 0
        interest = _box_rate(pairs, spot, days) if market.interest_rate is None else float(market.interest_rate)
        carry, source = _futures_carry(held, spot, day, days), _FROM_FUTURES
        if carry is None:
            carry, source = _parity_carry(pairs, spot, days, interest or 0), _FROM_PARITY
        if carry is not None:
            notes.append(Message(source, symbol=symbol, expiry=expiry, rate=per_cent(carry)))
        yield_rate = float(market.yields.get(symbol, 0))
        if interest is None:
            interest = 0.0 if carry is None else max(carry + yield_rate, 0)
            assumed = N_("No interest rate was given, so {rate} is assumed for {symbol}.")
            notes.append(Message(assumed, rate=per_cent(interest), symbol=symbol))
        elif market.interest_rate is None:
            inferred = N_("No interest rate was given. Put-call parity gives {rate} for {symbol}.")
            notes.append(Message(inferred, rate=per_cent(interest), symbol=symbol))
        rates[expiry] = interest, yield_rate if carry is None else interest - carry
    quotes = []
    for option in options:
        interest, yield_rate = rates[option.expiry]
        quotes.append(Quote(option, interest, interest if isinstance(option, FutureOption) else yield_rate))
    return quotes, notes


def per_cent(rate: float) -> Percent:
    return Percent(Decimal(f"{rate * 100:.2f}").normalize() + 0)


def _futures_carry(held: Sequence[Instrument], spot: float, day: date, days: int) -> float | None:
    """Return the carry of the futures nearest to a term. One under half that term would magnify a stale price."""
    futures = (each.future if isinstance(each, FutureOption) else each for each in held)
    found = [
        (abs(term - days), math.log(price / spot) * 365 / term)
        for each in futures
        if isinstance(each, Future) and (term := (each.expiry - day).days) >= max(days / 2, 1)
        # Futures with no price of their own are given the spot price, which says nothing of the carry.
        if (price := float(each.price or 0)) > 0 and spot > 0 and price != spot
    ]
    return next((carry for _, carry in sorted(found) if abs(carry) <= _LARGEST_RATE), None)


def _calls_less_puts(options: Sequence[Option]) -> dict[float, float]:
    """By strike, a European call's price less the put's."""
    prices: dict[float, dict[bool, float]] = defaultdict(dict)
    for option in options:
        if option.is_european and option.price:
            prices[float(option.strike)][option.is_call] = float(option.price)
    return {strike: pair[True] - pair[False] for strike, pair in prices.items() if len(pair) == 2}


def _box_rate(pairs: dict[float, float], spot: float, days: int) -> float | None:
    if not pairs or days < _SHORTEST_BOX_DAYS or (width := max(pairs) - min(pairs)) < _NARROWEST_BOX * spot:
        return None
    discount = (pairs[min(pairs)] - pairs[max(pairs)]) / width
    rate = -math.log(discount) * 365 / days if discount > 0 else math.inf
    return rate if abs(rate) <= _LARGEST_RATE else None


def _parity_carry(pairs: dict[float, float], spot: float, days: int, interest: float) -> float | None:
    if not pairs or not days:
        return None
    forward = median(strike + gap * math.exp(interest * days / 365) for strike, gap in pairs.items())
    carry = math.log(forward / spot) * 365 / days if forward > 0 else math.inf
    return carry if abs(carry) <= _LARGEST_RATE else None
