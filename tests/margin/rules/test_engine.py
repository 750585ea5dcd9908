"""Incomplete accounts, rounding, parameters and special requirements."""

import json
from dataclasses import replace
from datetime import date
from decimal import Decimal as D
from decimal import localcontext

import pytest

from margin.rules.account import Account, Cover, Position, Side, SpecialRequirement
from margin.rules.engine import calculate
from margin.rules.instruments import Right
from margin.rules.rulebooks import RULEBOOKS
from margin.rules.storage import account_from_json, account_to_json
from tests.margin.rules.book import (
    BOND,
    CLIENT,
    DAY,
    DECEMBER,
    FIRM,
    MARCH,
    SXO,
    USD,
    XYZ,
    call,
    future,
    hold,
    put,
    required,
    result,
)

RULE_NINE = RULEBOOKS["bourse-2006"]


@pytest.mark.parametrize(
    ("position", "gap"),
    [
        (call(-1, XYZ, 55, None), "There is no price for the XYZ call of 2005-12-16 at 55."),
        (call(-1, USD, "150.50", None), "There is no price for the USD call of 2005-12-16 at 150.5 ¢."),
        (call(1, replace(USD, price=None), 120, 1), "There is no price for USD."),
        (call(-1, replace(USD, margin_rate=None), 120, 1), "There is no margin rate for USD."),
        (hold(100, USD, margin_rate=None), "There is no margin rate for USD."),
        (hold(100, XYZ, price=None), "There is no price for XYZ."),
        (hold(100, XYZ, currency=replace(USD, price=None)), "There is no price for USD."),
        (hold(100, SXO, margin_rate=None), "There is no margin rate for SXO."),
        (hold(100, BOND, maturity=None), "There is no margin rate for CAN30."),
        (future(1, SXO, None, 4000), "There is no price for the SXO futures of 2005-12-16."),
        (future(1, replace(XYZ, margin_rate=None), 50, None), "There is no margin rate for XYZ."),
        (
            put(1, XYZ, 55, 5, date(2005, 10, 20)),
            "The account still holds the XYZ put of 2005-10-20 at 55, past its expiry.",
        ),
    ],
)
def test_missing_data_makes_one_account_incomplete_and_the_others_go_on(position, gap):
    sound = call(-1, SXO, 610, 8)
    accounts = [Account(name, CLIENT, held) for name, held in {"A": (sound,), "B": (position,), "C": (sound,)}.items()]
    before, incomplete, after = calculate(accounts, RULE_NINE, DAY)
    assert [str(cause) for cause in incomplete.gaps] == [gap]
    assert (incomplete.requirement, incomplete.equity, incomplete.deficiency, incomplete.lines) == (
        None,
        None,
        None,
        (),
    )
    assert before.requirement == after.requirement == 2600


def test_every_gap_of_an_account_is_given():
    assert len(result(CLIENT, call(-1, XYZ, 55, None), hold(100, SXO, margin_rate=None)).gaps) == 2


def test_a_position_that_nets_to_nothing_needs_no_price():
    assert required(CLIENT, call(-1, XYZ, 55, None), call(1, XYZ, 55, None)) == 0


def test_an_option_is_still_margined_on_its_last_day():
    assert required(FIRM, call(-1, XYZ, 55, 0, DAY)) == 250


def test_an_account_with_only_cash():
    found = result(CLIENT, cash=-12.5).to_json()
    assert (found["requirement"], found["equity"], found["deficiency"]) == ("0.00", "-12.50", "12.50")
    assert calculate([], RULE_NINE, DAY) == []


def test_only_the_total_is_rounded_and_the_lines_add_up_to_it():
    # Each line is 0.335, so the total is 1.005: half up, and not three times 0.34.
    shares = [hold(1, XYZ, symbol=symbol, price=D("0.335"), margin_rate=D(1)) for symbol in "ABC"]
    found = result(FIRM, *shares)
    assert found.requirement == D("1.01")
    assert sorted(line.requirement for line in found.lines) == [D("0.33"), D("0.34"), D("0.34")]


def test_the_largest_numbers_stay_exact_whatever_the_callers_precision():
    huge = replace(XYZ, price=D("999999999999.99"))
    with localcontext(prec=6):
        found = result(FIRM, call(-999_999_999_999, huge, 1, 1), call(1, huge, 1, 1, unit=300)).to_json()
    in_mills = 999_999_999_996 * 15 * 99_999_999_999_999 * 10
    assert found["requirement"] == f"{in_mills // 1000}.{in_mills % 1000 // 10:02}"


def test_a_changed_parameter_changes_only_its_own_rulebook():
    amended = RULE_NINE.with_parameters({"currency_floor": D("0.01")})
    far = call(-1, USD, 128, 0.05)
    assert (required(CLIENT, far, rulebook=amended), required(CLIENT, far)) == (120, 90)
    assert result(CLIENT, far, rulebook=amended).lines[0].terms["currency_floor"] == D("0.01")
    with pytest.raises(KeyError, match="no parameter named flor"):
        RULE_NINE.with_parameters({"flor": D(1)})


def test_a_stored_account_reproduces_its_figure():
    first = result(CLIENT, call(-3, USD, 119, 2.20), put(1, USD, 121, 2.30), hold(25_000, USD), cash=100)
    stored = json.loads(json.dumps(account_to_json(first.account)))
    assert calculate([account_from_json(stored)], RULE_NINE, DAY)[0].to_json() == first.to_json()


def test_the_stored_form_of_a_line():
    (line,) = result(CLIENT, call(-2, USD, 122, 0.90)).to_json()["lines"]
    assert line == {
        "article": "9603",
        "rule": "short_call",
        "source": "circular",
        "quantity": 2,
        "stated": "500.00",
        "requirement": "320.00",
        "legs": [
            {
                "kind": "call",
                "class": "currency",
                "underlying": "USD",
                "strike": "1.22",
                "expiry": "2005-12-16",
                "unit": "10000",
                "price": "0.009",
                "underlying_price": "1.2",
                "quantity": "-2",
            }
        ],
        "formula": "{value} + max({normal_margin} − {out_of_the_money}, {currency_floor} × {underlying_value})",
        "requirement_formula": "max({stated} − {value}, 0)",
        "terms": {
            "value": "180",
            "normal_margin": "720",
            "out_of_the_money": "400",
            "currency_floor": "0.0075",
            "underlying_value": "24000",
        },
    }


def test_a_solver_out_of_time_gives_a_valid_figure_and_its_gap():
    series = [(right, strike) for right in (call, put) for strike in range(100, 140)]
    legs = [
        right((-1) ** strike * (strike % 7 + 1), USD, strike, abs(120 - strike) / 2 + 1) for right, strike in series
    ]
    account = Account("A", CLIENT, tuple(legs))
    (least,), (hurried,) = (calculate([account], RULE_NINE, DAY, time_limit=limit) for limit in (60, 0))
    assert least.pairing_gap == 0
    assert hurried.requirement - hurried.pairing_gap - D("0.01") <= least.requirement <= hurried.requirement


HELD = (call(-3, USD, 120, 1.70), call(2, USD, 122, 0.90), call(-1, XYZ, 55, 1))


@pytest.mark.parametrize(
    ("special", "added"),
    [
        (
            SpecialRequirement(
                underlying="USD", right=Right.CALL, strike=D("1.2"), expiry=DECEMBER, per_contract=D(50)
            ),
            150,
        ),
        (SpecialRequirement(underlying="USD", per_contract=D(50)), 250),
        (SpecialRequirement(underlying="USD", side=Side.SHORT, rate=D("0.01")), 360),
        (SpecialRequirement(amount=D(1000), per_contract=D(1)), 1006),
        (SpecialRequirement(underlying="EUR", amount=D(1000)), 0),
        (SpecialRequirement(underlying="USD", right=Right.CALL, strike=D("1.2"), expiry=MARCH, per_contract=D(50)), 0),
    ],
    ids=["a series", "a class", "a class's short side", "the account", "a class that is not held", "another month"],
)
@pytest.mark.parametrize(("account_type", "article"), [(CLIENT, "9601 e)"), (FIRM, "9651 e)")])
def test_a_special_requirement_is_added(special, added, account_type, article):
    found = result(account_type, *HELD, special_requirements=(special,))
    assert found.requirement == required(account_type, *HELD) + added
    assert sum(line.requirement for line in found.lines if line.article == article) == added


def test_a_cover_on_a_long_option_changes_nothing():
    long = call(1, USD, 122, 0.90)
    found = result(CLIENT, Position(long.instrument, long.quantity, Cover.ESCROW))
    assert (found.requirement, found.equity) == (90, 90)
