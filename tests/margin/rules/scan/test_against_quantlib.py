"""Whole scans, worked again in floats from QuantLib's prices and a root search of their own."""

import random
from dataclasses import replace
from decimal import Decimal

import pytest
import QuantLib as ql

from margin.rules.instruments import Future, FutureOption, Right
from margin.rules.pricing.valuation import PricingRates
from tests.margin.risk.books import DAY, INDEX, SHARE, USD, firm, future, option, scan
from tests.margin.risk.reference import quantlib_value

RATE = 0.03
YIELDS = {"USD": 0.04, "ABC": 0.02, "TX60": 0.015}
MARKET = PricingRates(Decimal(str(RATE)), {symbol: Decimal(str(rate)) for symbol, rate in YIELDS.items()})
SPAN = [(thirds / 3, shift, 1) for thirds in (0, 1, -1, 2, -2, 3, -3) for shift in (0.2, -0.2)]
SPAN += [(2, 0, 0.35), (-2, 0, 0.35)]
TIMS = [(step / 5, 0, 1) for step in (-5, -4, -3, -2, -1, 1, 2, 3, 4, 5)]


def pricer(series):
    """The underlying's price, and the series' own as a function of that price and of its volatility."""
    if isinstance(series, Future):
        return float(series.price), lambda spot, volatility: spot
    on_future, symbol = isinstance(series, FutureOption), series.underlying.symbol
    terms = float(series.strike), (series.expiry - DAY).days
    rates, american = (RATE, RATE if on_future else YIELDS[symbol]), on_future or symbol == "ABC"
    spot = series.future.price if on_future else series.underlying.price
    return float(spot), lambda spot, volatility: quantlib_value(
        series.is_call, spot, *terms, volatility, *rates, american
    )


def random_book(rng, underlying):
    held = []
    for _ in range(5):
        days, right = rng.choice([28, 56, 147]), rng.choice(["call", "put"])
        strike = underlying.price * rng.randint(96, 104) / 100
        contract = future(underlying, underlying.price * Decimal("1.01"), days)
        on_future = FutureOption(contract, Right(right), strike, contract.expiry, None)
        series = rng.choice([option(underlying, right, strike, None, days), on_future])
        spot, value = pricer(series)
        series = replace(series, price=Decimal(f"{value(spot, rng.uniform(0.15, 0.45)):.4f}"))
        held.append((rng.choice([-30, -7, -1, 2, 11]), contract if rng.random() < 0.2 else series))
    return held


def reworked(held, scenarios):
    """The loss in each scenario, and each month's delta in dollars."""
    losses, months = [0.0] * len(scenarios), {}
    for quantity, series in held:
        (spot, value), price, size = pricer(series), float(series.price), quantity * float(series.unit)
        volatility = 0
        if not isinstance(series, Future):
            volatility = ql.Brent().solve(lambda v, f=value, s=spot, p=price: f(s, v) - p, 1e-10, 0.3, 0.05, 1)
        for place, (move, shift, weight) in enumerate(scenarios):
            moved = value(spot * (1 + move * float(series.underlying.margin_rate)), volatility * (1 + shift))
            losses[place] += size * weight * (price - moved)
        exposure = size * (value(spot * 1.0001, volatility) - value(spot * 0.9999, volatility)) / 0.0002
        months[series.expiry] = months.get(series.expiry, 0) + exposure
    return losses, months.values()


def whole_range(series):
    return pricer(series)[0] * float(series.unit * series.underlying.margin_rate)


@pytest.mark.parametrize("underlying", [USD, SHARE, INDEX], ids=lambda each: each.symbol)
@pytest.mark.parametrize("seed", range(5))
def test_span(underlying, seed):
    held = random_book(random.Random(seed), underlying)
    losses, months = reworked(held, SPAN)
    spread = min(sum(each for each in months if each > 0), -sum(each for each in months if each < 0))
    shorts = sum(-count * whole_range(each) for count, each in held if count < 0 and not isinstance(each, Future))
    expected = max(max(losses) + 0.1 * float(underlying.margin_rate) * spread, 0.05 * shorts)

    result = scan("span", firm(*held), market=MARKET)

    assert list(map(float, result.lines[0].losses)) == pytest.approx(losses, rel=1e-4, abs=0.25)
    assert float(result.requirement) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("underlying", [USD, SHARE, INDEX], ids=lambda each: each.symbol)
@pytest.mark.parametrize("seed", range(5))
def test_tims(underlying, seed):
    held = random_book(random.Random(seed), underlying)
    losses, _ = reworked(held, TIMS)
    minimum = 0.025 * sum(abs(count) * whole_range(each) for count, each in held)

    result = scan("tims", firm(*held), market=MARKET)

    assert list(map(float, result.lines[0].losses)) == pytest.approx(losses, rel=1e-4, abs=0.25)
    assert float(result.requirement) == pytest.approx(max(*losses, minimum), rel=1e-4)
