"""The less usual side of each "lesser of", "greater of" and condition. Values and normal margins are in `book.py`."""

from dataclasses import replace
from decimal import Decimal as D

import pytest

from margin.rules.account import Account, Position, SpecialRequirement
from margin.rules.debt.terms import DebtTerms, IssuerType
from margin.rules.instruments import Commitment, Forward, Right
from margin.rules.special import special_lines
from tests.margin.rules.book import (
    BAX,
    BOND,
    CLIENT,
    FIRM,
    MARCH,
    OTC,
    SEPTEMBER,
    SPONSORED,
    SXO,
    TABLE,
    USD,
    XIU,
    XYZ,
    call,
    expect,
    future,
    hold,
    on_future,
    only_line,
    put,
    required,
    result,
    warrant,
)

# What a firm holds; then the article, the stated amount and, where it differs, the requirement.
RULE_NINE = {
    "a bond of unknown maturity is long-term: 3 % of 27,500": (
        [call(-1, replace(BOND, maturity=None), 110, 1)],
        ("9403", 825),
    ),
    "a long-dated option priced under its intrinsic value of 200": (
        [call(1, USD, 118, 1.50, SEPTEMBER)],
        ("9652", 150),
    ),
    "a sponsored American option settled in cash: 5 % of 5,000": (
        [call(1, XYZ, 50, 3, sponsored=True, cash_settled=True), call(-1, XYZ, 55, 1)],
        ("9205 a)", 250),
    ),
    "an offset already above the sponsored floor": (
        [call(-1, XYZ, 50, 2, **SPONSORED), hold(100, XYZ)],
        ("9206 a)", 1500),
    ),
    "a futures spread takes the long month's greater margin": (
        [future(1, SXO, 602, 4000, spread=500), future(-1, SXO, 605, 4000, MARCH, spread=300)],
        ("9222", 500),
    ),
    "a futures spread takes the short month's greater margin": (
        [future(1, SXO, 602, 4000, spread=300), future(-1, SXO, 605, 4000, MARCH, spread=500)],
        ("9222", 500),
    ),
    "a spread's loss of 2,000 exceeds the tracking error of 750": (
        [call(1, SXO, 620, 5), call(-10, XIU, 60, 2)],
        ("9208 a)", 2000),
    ),
    "a commitment with a distant put: 100 + the normal 3,600": (
        [hold(100, SXO), put(10, XIU, 50, 0.10), Position(Commitment(XIU, MARCH), D(1000))],
        ("9210", 3700),
    ),
}
RULE_ELEVEN = {
    "a spread's gain is under half the in-the-money amount: 1,100 − 200": (
        [call(1, XYZ, 40, 11), call(-1, XYZ, 42, 9)],
        ("11228 a)", 900, 0),
    ),
    "a straddle assures 400, more than half of 500: 700 − 400": (
        [call(1, XYZ, 45, 6), put(1, XYZ, 49, 1)],
        ("11228 c)", 300),
    ),
    "three legs with the put under the short call: 700 + 4,500 − 4,800": (
        [call(1, XYZ, 45, 6), call(-1, XYZ, 55, 1), put(1, XYZ, 48, 1)],
        ("11228 d)", 400, 300),
    ),
}


@pytest.mark.parametrize(("held", "line"), RULE_NINE.values(), ids=RULE_NINE)
def test_rule_nine(held, line):
    assert only_line(FIRM, *held) == expect(*line)


@pytest.mark.parametrize(("held", "line"), RULE_ELEVEN.values(), ids=RULE_ELEVEN)
def test_rule_eleven(held, line):
    assert only_line(FIRM, *held, rulebook="bourse-2004") == expect(*line)


def test_an_over_the_counter_spread_beside_a_holding():
    spread = call(1, XYZ, 50, 3, **OTC), call(-1, XYZ, 55, 1, **OTC)
    assert required(CLIENT, *spread, hold(100, SXO)) == 300 - 100 + 3600


def test_a_forward_on_a_share_has_no_rule():
    (gap,) = result(FIRM, Position(Forward(XIU, MARCH, D(60)), D(100))).gaps
    assert "no rule" in str(gap)


def test_a_special_rate_on_a_negative_futures_price_still_adds_margin():
    option = on_future(1, Right.PUT, 5, 16).instrument
    held = Position(replace(option, future=replace(option.future, price=D(-10))), D(-1))
    (line,) = special_lines(Account("A", CLIENT, (held,), special_requirements=(SpecialRequirement(rate=D("0.01")),)))
    assert line.requirement == 250  # 1 % of 10 × 2,500


@pytest.mark.parametrize(("margin", "expected"), [(900, 550), (1500, 750)])
def test_bonds_of_unknown_maturity_are_not_in_one_band(margin, expected):
    bond = replace(BOND, maturity=None, margin_rate=D("0.04"), debt=DebtTerms(IssuerType.CANADA))  # 1,100 on 250 units
    futures = future(-1, replace(bond, symbol="CGB"), 110, margin)
    assert only_line(FIRM, hold(250, bond), futures) == expect("9423", expected)  # half of the larger margin


def test_a_foreign_option_on_futures_is_valued_in_canadian_dollars():
    option = on_future(1, Right.CALL, 96, "0.10", TABLE).instrument
    foreign = replace(option.future, underlying=replace(BAX, currency=USD))
    # 0.10 × 2,500 × 1.20, which is under the exchange's US$400.
    found = result(FIRM, Position(replace(option, future=foreign), D(1)))
    assert [line.requirement for line in found.lines if line.article == "9411"] == [300]


def test_a_special_requirement_on_a_series_spares_the_same_strike_in_another_unit():
    named, adjusted = call(-2, XYZ, 55, 1), call(-3, XYZ, 55, 1, unit=150)
    special = SpecialRequirement(per_contract=D(50)).on_series(named.instrument)
    (line,) = special_lines(Account("A", CLIENT, (named, adjusted), special_requirements=(special,)))
    assert line.requirement == 100


def test_foreign_futures_at_the_entered_rate_are_converted():
    held = future(1, replace(SXO, currency=USD), 602, None)
    assert only_line(FIRM, held) == expect("9222", "4334.40")  # 6 % of US$60,200 at 1.20


def test_a_warrant_spreads_loss_stops_at_the_normal_margin():
    # The loss of 2,000 stops at 1,500, plus a quarter of the warrants' time value of 100.
    held = warrant(100, 70, 1), call(-1, XYZ, 50, 3)
    assert required(FIRM, *held, rulebook="ciro") == 1525


def test_a_hedger_pays_the_speculators_margin_on_currency_futures_with_no_hedgers_margin():
    assert required(CLIENT, future(2, USD, 1.20, 2000), hedger=True) == 4000
