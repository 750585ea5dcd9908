"""A scan is never far too low in silence, and the settings that a clearing house's file also has."""

import math
from dataclasses import replace
from decimal import Decimal

import pytest

from margin.rules.engine import calculate
from margin.rules.pricing.valuation import PricingRates
from margin.rules.rulebooks import RULEBOOKS
from margin.rules.scan.assumptions import Assumptions, Credit, Method
from margin.rules.scan.engine import rescan
from margin.rules.scan.storage import BadAssumptionsError, assumptions_from_json
from tests.margin.risk.books import DAY, EUR, INDEX, SHARE, USD, firm, future, option, scan
from tests.margin.risk.reference import quantlib_value
from tests.margin.rules.scan.test_against_quantlib import SPAN

GIVEN = PricingRates(Decimal("0.04"), {"TX60": Decimal("0.015")})


def value(right, strike, spot=600, volatility=0.12):
    return quantlib_value(right == "call", spot, strike, 365, volatility, 0.04, 0.015)


def fair(right, strike, volatility=0.12):
    return option(INDEX, right, strike, f"{value(right, strike, 600, volatility):.6f}", 365)


def worst(*held, futures=0):
    """QuantLib's scan, at the true rates and volatility."""

    def loss(move, shift):
        spot, volatility = 600 * (1 + 0.05 * move), 0.12 * (1 + shift)
        options = (count * 100 * (value(*terms) - value(*terms, spot, volatility)) for count, *terms in held)
        return sum(options) - futures * 0.05 * move

    return max(weight * loss(move, shift) for move, shift, weight in SPAN)


def said(result):
    return " ".join(map(str, (*result.gaps, *result.notes)))


@pytest.mark.parametrize("method", ["span", "tims"])
@pytest.mark.parametrize("price", ["53.7", "60", "60.02"])
def test_a_put_with_no_time_value_at_zero_interest_is_incomplete(method, price):
    result = scan(method, firm((20, option(INDEX, "put", 660, price, 365)), (10, future(INDEX, 600, 365))))
    assert result.requirement is None
    assert "no believable volatility" in said(result)
    assert "No interest rate was given, so 0 % is assumed" in said(result)


def test_the_carry_is_inferred_from_futures():
    forward = 600 * math.exp(0.025)
    held = firm((20, fair("put", 660)), (10, future(INDEX, f"{forward:.6f}", 365)))
    expected = worst((20, "put", 660), futures=2000 * forward)
    exact, assumed = scan("span", held, market=PricingRates(Decimal("0.04"))), scan("span", held)
    assert float(exact.requirement) == pytest.approx(expected, abs=0.05)
    assert "from its futures: 2.5 %" in said(exact)
    assert "interest" not in said(exact)
    assert float(assumed.requirement) == pytest.approx(expected, rel=0.1)
    assert "2.5 % is assumed" in said(assumed)


def test_parity_at_two_strikes_gives_both_rates():
    held = [(-3, "call", 660), (20, "put", 660), (5, "call", 570), (-9, "put", 570)]
    result = scan("span", firm(*((count, fair(*terms)) for count, *terms in held)))
    assert float(result.requirement) == pytest.approx(worst(*held), abs=0.05)
    assert "Put-call parity gives 4 %" in said(result)


def test_a_stale_close_borrows_from_its_neighbours_and_from_no_other_account():
    stale = (20, option(INDEX, "put", 660, 42, 365))
    accounts = [firm(stale, (-1, fair("call", 700)), (-1, fair("put", 600))), firm(stale)]
    strategy = calculate(accounts, RULEBOOKS["bourse-2006"], DAY)
    lent, alone = rescan(strategy, DAY, Method.SPAN, Assumptions(market=GIVEN))
    expected = worst((20, "put", 660), (-1, "call", 700), (-1, "put", 600))
    assert float(lent.requirement) == pytest.approx(expected, abs=0.05)
    assert "takes its neighbours', 12 %" in said(lent)
    assert alone.requirement is None


def test_a_borrowed_volatility_lies_between_the_strikes_on_either_side():
    held = (1, option(INDEX, "put", 660, 42, 365)), (1, fair("put", 620, 0.2)), (1, fair("call", 700, 0.1))
    assert "takes its neighbours', 15 %" in said(scan("span", firm(*held), market=GIVEN))


def test_a_price_of_zero_near_the_money_serves_only_a_long_option():
    worthless = option(SHARE, "put", 46, 0)
    assert scan("span", firm((-1, worthless))).requirement is None
    assert scan("span", firm((1, worthless))).requirement == 0


@pytest.mark.parametrize(
    ("given", "note"), [("0.0012", "12 % was meant"), ("0.5", "implies 12 %"), ("0.03", "implies")]
)
def test_a_given_volatility_is_checked_against_the_price(given, note):
    result = scan("span", firm((-10, replace(fair("call", 630), volatility=Decimal(given)))), market=GIVEN)
    assert float(result.requirement) == pytest.approx(worst((-10, "call", 630)), abs=0.05)
    assert note in said(result)


def test_a_given_volatility_serves_a_stale_close_if_it_is_believable():
    stale = option(INDEX, "put", 660, 42, 365)
    result = scan("span", firm((-20, replace(stale, volatility=Decimal("0.12")))), market=GIVEN)
    assert float(result.requirement) == pytest.approx(worst((-20, "put", 660)), abs=0.05)
    assert "does not confirm" in said(result)
    assert scan("span", firm((-20, replace(stale, volatility=Decimal("0.0012")))), market=GIVEN).requirement is None


def test_the_extreme_multiple():
    held = firm((1, future(INDEX, 600)))
    assert scan("span", held, extreme_multiple=Decimal(3)).requirement == 6000 * 3 * Decimal("0.35")


def test_dollar_charges_by_tier_leave_the_rest_to_the_calendar_rate():
    row = {"underlying": "TX60", "first": [0, 2], "second": [3, 5], "unit": 200, "charge": 450}
    charges = assumptions_from_json({"tier_charges": [row]}).tier_charges
    held = (5, future(INDEX, 600)), (-3, future(INDEX, 600, 147)), (-2, future(INDEX, 600, 238))
    result = scan("span", firm(*held), tier_charges=charges)
    assert [line.stated for line in result.lines] == [2550, 3 * 450, 2 * 600]
    assert result.lines[1].reference == "TX60 2005-10…2005-12 / 2006-01…2006-03"
    with pytest.raises(BadAssumptionsError, match="second"):
        assumptions_from_json({"tier_charges": [row | {"second": [5, 3]}]})


def test_the_cap_on_a_credit_is_the_risk_of_futures_with_the_same_delta():
    def price(spot):
        return quantlib_value(True, spot, 1.2, 56, 0.1)

    held = firm((-10, option(USD, "call", "1.2", f"{price(1.2):.8f}")), (40, future(EUR, "1.5", unit=10_000)))
    line = scan("span", held, credits=(Credit("USD", "EUR", Decimal("0.5")),), cap_credits=True).lines[1]
    delta = (price(1.20001) - price(1.19999)) / 0.00002
    assert float(line.terms["commodity_credit"]) == pytest.approx(0.5 * delta * 120_000 * 0.03, abs=0.01)
