from itertools import product

import numpy as np
import pytest
import QuantLib as ql

from margin.rules.pricing.formulas import LOWEST_VOLATILITY, Terms, implied_volatility, option_value
from tests.margin.risk.reference import quantlib_value

# Interest and yield: shares, an index, a currency with the higher rate, a future, and no rates at all.
RATES = [(0.04, 0.0), (0.04, 0.02), (0.01, 0.06), (0.05, 0.05), (0.0, 0.0), (0.0, 0.03)]
GRID = list(product([True, False], [60, 95, 100, 110, 160], [1, 30, 365, 900], [0.05, 0.25, 0.9]))


def ours(american, rate, yield_rate):
    is_call, strike, days, volatility = np.array(GRID).T
    return option_value(Terms(is_call, strike, days / 365, american, rate, yield_rate), 100, volatility)


@pytest.mark.parametrize(("rate", "yield_rate"), [*RATES, (0.01, -0.0075), (-0.005, 0.01)])
def test_european_values_match_quantlib(rate, yield_rate):
    expected = [quantlib_value(call, 100, *rest, rate, yield_rate) for call, *rest in GRID]
    assert ours(False, rate, yield_rate) == pytest.approx(expected, abs=1e-10)


@pytest.mark.parametrize(("rate", "yield_rate"), RATES[:4])
def test_american_values_match_quantlib(rate, yield_rate):
    expected = [quantlib_value(call, 100, *rest, rate, yield_rate, american=True) for call, *rest in GRID]
    assert ours(True, rate, yield_rate) == pytest.approx(expected, abs=2e-4)


@pytest.mark.parametrize(("rate", "yield_rate"), RATES)
def test_american_values_within_a_year_are_near_a_binomial_tree(rate, yield_rate):
    def tree(process):
        return ql.BinomialVanillaEngine(process, "lr", 301)

    for (call, strike, days, volatility), value in zip(GRID, ours(True, rate, yield_rate), strict=True):
        if days <= 365 and volatility == 0.25:
            expected = quantlib_value(call, 100, strike, days, volatility, rate, yield_rate, american=True, engine=tree)
            assert value == pytest.approx(expected, abs=0.15)


@pytest.mark.parametrize("is_call", [True, False])
@pytest.mark.parametrize(("price", "strike"), [(-37.63, -30), (-5, 10), (4, -2), (3, 0)])
def test_negative_prices_follow_the_normal_model(is_call, price, strike):
    right = ql.Option.Call if is_call else ql.Option.Put
    expected = ql.bachelierBlackFormula(right, strike, price, 0.8 * 40 * 0.5, np.exp(-0.03 * 0.25))
    terms = Terms(is_call, strike, 0.25, False, 0.03, 0.03, normal_scale=40)
    assert option_value(terms, price, 0.8) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("american", [True, False])
@pytest.mark.parametrize(("rate", "yield_rate"), RATES)
def test_implied_volatility_gives_back_the_price(american, rate, yield_rate):
    is_call, strike, days, volatility = np.array(GRID).T
    terms, prices = Terms(is_call, strike, days / 365, american, rate, yield_rate), ours(american, rate, yield_rate)
    implied = implied_volatility(terms, 100, prices)
    assert option_value(terms, 100, implied) == pytest.approx(prices, abs=1e-8)
    telling = (strike == 100) & (volatility > 0.05)
    assert implied[telling] == pytest.approx(volatility[telling], rel=1e-7)


def test_prices_beyond_the_model():
    nothing, intrinsic, whole_share = implied_volatility(Terms(True, [150, 50, 100], 0.5), 100, [0, 50, 100])
    assert nothing == intrinsic == LOWEST_VOLATILITY
    assert np.isnan(whole_share)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("rate", "yield_rate"), [*RATES, (0.3, 1e-6), (1e-6, 0.3), (-0.01, 0.02), (0.02, -0.01)])
def test_extreme_inputs_stay_within_the_bounds_of_arbitrage(rate, yield_rate):
    grid = product([1, 0], [0, 1e-3, 80, 100, 125, 1e5], [0, 0.1, 10], [0, 1e-3, 0.3, 20])
    is_call, spot, years, volatility = np.array(list(grid)).T
    european, american = (
        option_value(Terms(is_call, 100, years, style, rate, yield_rate), spot, volatility) for style in (False, True)
    )
    assert (american >= np.maximum(european, np.where(is_call, spot - 100, 100 - spot))).all()
    assert (american <= np.where(is_call, spot, 100) * np.exp(0.01 * years) + 1e-3).all()
