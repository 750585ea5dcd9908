from dataclasses import replace
from decimal import Decimal

import pytest

from margin.rules.pricing.valuation import Valuation
from tests.margin.risk.books import DAY, SHARE, option
from tests.margin.risk.reference import quantlib_value

PUT = option(SHARE, "put", 50, f"{quantlib_value(False, 50, 50, 56, 0.3):.10f}")


def test_each_series_is_fitted_once_and_the_unpriced_are_set_apart():
    unpriced = replace(PUT, price=None)
    valuation = Valuation([PUT, unpriced, replace(PUT)], DAY)
    assert (valuation.options, list(valuation.faults)) == ([PUT], [unpriced])
    assert valuation.volatilities[0, 0] == pytest.approx(0.3)


def test_a_given_volatility_is_not_implied():
    [[change]] = Valuation([replace(PUT, volatility=Decimal("0.5"))], DAY).changes(-0.1, 0.2)
    assert change == pytest.approx(quantlib_value(False, 45, 50, 56, 0.6) - quantlib_value(False, 50, 50, 56, 0.5))


def test_a_share_cannot_fall_under_zero():
    assert Valuation([PUT], DAY).changes([-1, -1.5])[0] == pytest.approx(50 - float(PUT.price))


def test_no_options():
    assert Valuation([], DAY).changes([0.1, 0.2]).shape == (0, 2)
