"""Rule Nine on bonds, Treasury bills and their options. Values and normal margins are in `book.py`."""

from dataclasses import replace
from datetime import date
from decimal import Decimal as D

import pytest

from margin.rules.account import Cover
from tests.margin.rules.book import (
    BILL,
    BOND,
    CLIENT,
    FIRM,
    MARCH,
    call,
    expect,
    hold,
    only_line,
    put,
    required,
    result,
)

# What is held; then a client's and a firm's article, stated amount and, where it differs, requirement.
CASES = {
    "a long bond at 4 %": ([hold(250, BOND)], ("7204", 1100), ("7204", 1100)),
    "a short bond call: 4 % or 3 %, less 250": ([call(-1, BOND, 111, 1)], ("9303", 1100, 850), ("9403", 575)),
    "a far bond put: 1 % of 25,000": ([put(-1, BOND, 100, 0.02)], ("9303", 255, 250), ("9403", 0)),
    "a bond spread": ([put(-1, BOND, 110, 1.50), put(1, BOND, 109, 1)], ("9305 a)", 250, 125), ("9405 a)", 250)),
    "a covered bond call: 1,100 − 500": (
        [call(-1, BOND, 108, 2.50), hold(250, BOND)],
        ("9306 a)", 600),
        ("9406 a)", 600),
    ),
    "a bond put under a guarantee": ([put(-1, BOND, 110, 1, cover=Cover.GUARANTEE)], ("9304", 0), ("9404", 0)),
    "a deep bond call: 125 + 1,100": ([call(1, BOND, 100, 10.50)], ("9302", 1225), ("9402", 1225)),
    "a short bond straddle: 375 + 1,100, or 3 %": (
        [call(-1, BOND, 110, 1.50), put(-1, BOND, 110, 1)],
        ("9305 b)", 1475, 850),
        ("9405 b)", 825),
    ),
    "a long bond call and put: 1,250 − 1,000": (
        [call(1, BOND, 108, 2.50), put(1, BOND, 112, 2.50)],
        ("9305 c)", 250),
        ("9405 c)", 250),
    ),
    "three legs on a bond: 2,625 + 625 − 375 + 25,000 − 27,500": (
        [call(1, BOND, 100, 10.50), call(-1, BOND, 110, 1.50), put(1, BOND, 112, 2.50)],
        ("9305 d)", 375),
        ("9405 d)", 375),
    ),
    "a short put, short bonds": ([put(-1, BOND, 112, 2.50), hold(-250, BOND)], ("9306 b)", 600), ("9406 b)", 600)),
    "a long call, short bonds": ([call(1, BOND, 111, 1), hold(-250, BOND)], ("9306 c)", 28000, 500), ("9406 c)", 500)),
    "a long put, long bonds": ([put(1, BOND, 112, 2.50), hold(250, BOND)], ("9306 d)", 125), ("9406 d)", 125)),
}


@pytest.mark.parametrize(("positions", "client", "firm"), CASES.values(), ids=CASES)
def test_each_article(positions, client, firm):
    assert only_line(CLIENT, *positions) == expect(*client)
    assert only_line(FIRM, *positions) == expect(*firm)


@pytest.mark.parametrize(
    ("maturity", "requirement"),
    [(date(2006, 1, 2), 220), (date(2008, 10, 20), 1100), (date(2008, 10, 21), 2200), (date(2012, 10, 21), 4400)],
)
def test_a_canada_bond_goes_by_its_term(maturity, requirement):
    assert required(FIRM, hold(1000, BOND, maturity=maturity)) == requirement


def test_a_firms_short_bond_option_goes_by_the_bonds_term():
    def short(maturity):
        return result(FIRM, call(-1, replace(BOND, maturity=maturity), 110, 1))

    assert short(date(2015, 10, 22)).requirement == 825
    assert short(date(2015, 10, 21)).requirement == short(date(2008, 10, 21)).requirement == D("481.25")
    assert "no rule for a short position" in str(short(date(2008, 10, 20)).gaps[0])


@pytest.mark.parametrize("account_type", [CLIENT, FIRM])
def test_options_on_bills_offset_only_at_one_expiry(account_type):
    def rules(*positions):
        return [line.rule for line in result(account_type, *positions).lines]

    short = call(-1, BILL, 99, 0.30)
    assert rules(short, call(1, BILL, 98.9, 0.40)) == ["call_spread"]
    assert "call_spread" not in rules(short, call(1, BILL, 98.9, 0.40, MARCH))
    assert rules(short, put(-1, BILL, 99, 0.30)) == ["short_straddle"]
    assert "short_straddle" not in rules(short, put(-1, BILL, 99, 0.30, MARCH))
