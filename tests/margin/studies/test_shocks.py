from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import pytest

from margin.rules.instruments import AssetClass, ExchangeMargins, Forward, Holding, Underlying, Warrant
from margin.rules.pricing.valuation import PricingRates
from margin.rules.rulebooks import DEFAULT_RULEBOOK, RULEBOOKS
from margin.studies.shocks import Repricer, Shock
from tests.margin.risk.books import DAY, EUR, INDEX, SHARE, USD, firm, future, option
from tests.margin.risk.reference import quantlib_value


def shocked(*held, **per_cent):
    return Repricer([firm(*held)], DAY, RULEBOOKS[DEFAULT_RULEBOOK], PricingRates()).under(Shock.from_json(per_cent))[0]


def moved(instrument, **per_cent):
    return shocked((1, instrument), **per_cent).account.positions[0].instrument


def test_no_shock_changes_nothing():
    warrant = Warrant(SHARE, Decimal(50), DAY + timedelta(90), Decimal(3), Decimal(10))
    held = (-2, option(USD, "call", "1.2", "0.015")), (3, future(INDEX, 600)), (5, Holding(SHARE)), (1, warrant)
    assert shocked(*held).account == firm(*held)


def test_an_option_is_repriced_at_its_implied_volatility():
    call = option(USD, "call", "1.2", f"{quantlib_value(True, 1.2, 1.2, 56, 0.1):.10f}")
    after = moved(call, currency_move="5", volatility_move="50")
    assert after.underlying.price == Decimal("1.26")
    assert float(after.price) == pytest.approx(quantlib_value(True, 1.26, 1.2, 56, 0.15), abs=1e-8)


def test_a_warrant_is_a_call_on_each_of_its_shares():
    price = Decimal(f"{2 * quantlib_value(True, 50, 55, 90, 0.4):.8f}")
    warrant = Warrant(SHARE, Decimal(55), DAY + timedelta(90), Decimal(2), price)
    assert float(moved(warrant, price_move="10").price) == pytest.approx(2 * quantlib_value(True, 55, 55, 90, 0.4))


def test_each_underlying_takes_its_own_move_before_the_general_one():
    units = Underlying("XIU", AssetClass.INDEX_UNIT, Decimal(60), index="TX60")
    bond = Underlying("CAN", AssetClass.BOND, Decimal(100))
    shock = {"currency_move": "10", "price_move": "-20", "moves": {"EUR": "0", "TX60": "-50"}}
    prices = [moved(Holding(each), **shock).underlying.price for each in (USD, EUR, SHARE, INDEX, units, bond)]
    assert prices == [Decimal("1.32"), Decimal("1.5"), 40, 300, 30, 100]


def test_a_future_settles_its_loss_in_cash_at_the_new_exchange_rate():
    assert shocked((3, future(INDEX, 600)), price_move="-10").account.cash == -36_000
    assert shocked((3, future(INDEX, -40)), price_move="-10").account.cash == -2400
    foreign = future(replace(INDEX, currency=USD), 600)
    assert shocked((3, foreign), price_move="-10", currency_move="25").account.cash == -54_000


def test_a_forward_without_a_rate_still_gains_and_loses():
    forward = Forward(USD, DAY + timedelta(30), None)
    assert shocked((1000, forward), currency_move="10").account.cash == 120
    assert shocked((1000, replace(forward, against=EUR)), currency_move="10").account.cash == 0
    assert shocked((1000, replace(forward, price=Decimal("1.1"))), currency_move="10").account.cash == 0


def test_margin_rates_rise_wherever_they_come_from_but_not_past_the_whole_value():
    unrated, high = replace(SHARE, margin_rate=None), replace(SHARE, margin_rate=Decimal("0.8"))
    rates = [moved(Holding(each), margin_rate_move="50").underlying.margin_rate for each in (USD, unrated, high)]
    assert rates == [Decimal("0.045"), Decimal("0.75"), 1]
    listed = replace(future(INDEX, 600), margins=ExchangeMargins(Decimal(1000), spread=Decimal(200)))
    assert moved(listed, margin_rate_move="50").margins == ExchangeMargins(1500, None, 300)


def test_an_option_that_no_model_fits_is_a_gap_only_once_it_moves():
    absurd = (-1, option(SHARE, "call", 30, 1))
    assert shocked(absurd, currency_move="10").gaps == []
    assert "so low a price" in str(*shocked(absurd, price_move="10").gaps)


@pytest.mark.parametrize(
    ("shock", "price"),
    [({"price_move": "-10"}, 24), ({"moves": {"TX60": "60"}}, "0.2"), ({"moves": {"HXD": "-10"}}, 18)],
)
def test_an_inverse_fund_moves_against_its_market_by_its_leverage(shock, price):
    fund = Underlying("HXD", AssetClass.INDEX_UNIT, Decimal(20), index="TX60", leverage=Decimal(-2))
    assert moved(Holding(fund), **shock).underlying.price == Decimal(price)
