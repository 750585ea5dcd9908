"""Rule Nine on shares, warrants and their options. Values and normal margins are in `book.py`."""

from dataclasses import replace
from decimal import Decimal as D

import pytest

from margin.rules.account import Cover
from margin.rules.instruments import (
    Clearing,
    TakeOverBid,
)
from margin.rules.parameters import Source
from tests.margin.rules.book import (
    CLIENT,
    FIRM,
    SEPTEMBER,
    SPONSORED,
    USD,
    XYZ,
    call,
    expect,
    future,
    hold,
    only_line,
    put,
    required,
    result,
    warrant,
)

# What is held; then a client's and a firm's article, stated amount and, where it differs, requirement.
CASES = {
    "shares at their entered rate": ([hold(-100, XYZ)], ("7202", 1500), ("7202", 1500)),
    "a warrant at $1.80 needs its value": ([warrant(100, 55, 1.80)], ("7202", 180), ("7202", 180)),
    "a deep equity call: 50 + 1,500": ([call(1, XYZ, 30, 20.50)], ("9102", 1550), ("9202", 1550)),
    "a short equity call: 25 % or 15 %, less 500": ([call(-1, XYZ, 55, 1)], ("9103", 850, 750), ("9203", 250)),
    "a far equity put: 5 % of 3,000": ([put(-1, XYZ, 30, 0.05)], ("9103", 155, 150), ("9203", 0)),
    "an equity spread": (
        [call(-1, XYZ, 50, 2.50), call(1, XYZ, 55, 1)],
        ("9105 a)", 500, 350),
        ("9205 a)", 500),
    ),
    "a short straddle": (
        [call(-1, XYZ, 50, 2.50), put(-1, XYZ, 50, 2)],
        ("9105 b)", 1500, 1050),
        ("9205 b)", 750),
    ),
    "a long call and put": ([call(1, XYZ, 45, 6), put(1, XYZ, 55, 5.50)], ("9105 c)", 150), ("9205 c)", 150)),
    "three legs: 1,050 + 550 − 250 + 4,000 − 5,000": (
        [call(1, XYZ, 40, 10.50), call(-1, XYZ, 50, 2.50), put(1, XYZ, 55, 5.50)],
        ("9105 d)", 350),
        ("9205 d)", 350),
    ),
    "a warrant against a call: 300 + a quarter of 200 + 200": (
        [warrant(100, 48, 4), call(-1, XYZ, 45, 6)],
        ("9105 e)", 550),
        ("9205 e)", 550),
    ),
    "a long-dated warrant: 300 + 50 + half of 200": (
        [warrant(100, 48, 4, SEPTEMBER), call(-1, XYZ, 45, 6)],
        ("9105 e)", 450),
        ("9205 e)", 450),
    ),
    "a covered call: 1,500 − 500": ([call(-1, XYZ, 45, 6), hold(100, XYZ)], ("9106 a)", 1000), ("9206 a)", 1000)),
    "a short put, short shares": ([put(-1, XYZ, 54, 5), hold(-100, XYZ)], ("9106 b)", 1100), ("9206 b)", 1100)),
    "a long call, short shares": ([call(1, XYZ, 55, 1), hold(-100, XYZ)], ("9106 c)", 5600, 600), ("9206 c)", 600)),
    "a protective put: 5,550 − 5,500": ([put(1, XYZ, 55, 5.50), hold(100, XYZ)], ("9106 d)", 50), ("9206 d)", 50)),
    "a conversion: 120 − 130 + 5,000 − 4,800": (
        [put(1, XYZ, 48, 1.20), call(-1, XYZ, 52, 1.30), hold(100, XYZ)],
        ("9106 e)", 190),
        ("9206 e)", 190),
    ),
    "a reconversion: 130 − 120 + 5,200 − 5,000": (
        [call(1, XYZ, 52, 1.30), put(-1, XYZ, 48, 1.20), hold(-100, XYZ)],
        ("9106 f)", 210),
        ("9206 f)", 210),
    ),
    "an equity call under a receipt": ([call(-1, XYZ, 45, 6, cover=Cover.ESCROW)], ("9104", 0), ("9204", 0)),
    "a sponsored spread needs 5 % of 5,000": (
        [call(1, XYZ, 50, 2.50, **SPONSORED), call(-1, XYZ, 52, 1.50)],
        ("9105 a)", 250, 350),
        ("9205 a)", 250),
    ),
    "a sponsored call against short shares needs it above their value": (
        [call(1, XYZ, 45, 5.50, **SPONSORED), hold(-100, XYZ)],
        ("9106 c)", 5250, 250),
        ("9206 c)", 250),
    ),
    "an American sponsored option has no floor": (
        [call(1, XYZ, 50, 2.50, sponsored=True), call(-1, XYZ, 52, 1.50)],
        ("9105 a)", 0, 100),
        ("9205 a)", 0),
    ),
    "a full bid at 51: 2,050 − 2,100": (
        [call(1, replace(XYZ, bid=TakeOverBid(D(51))), 30, 20.50)],
        ("9102", 0),
        ("9202", 0),
    ),
    "a bid at 50 for 40 %: 40 % of 50, and 60 % of 1,550": (
        [call(1, replace(XYZ, bid=TakeOverBid(D(50), D("0.4"))), 30, 20.50)],
        ("9102", 950),
        ("9202", 950),
    ),
}


@pytest.mark.parametrize(("positions", "client", "firm"), CASES.values(), ids=CASES)
def test_each_article(positions, client, firm):
    assert only_line(CLIENT, *positions) == expect(*client)
    assert only_line(FIRM, *positions) == expect(*firm)


@pytest.mark.parametrize(
    ("price", "quantity", "requirement"),
    [
        ("2.00", 100, 100),
        ("1.99", 100, 119.4),
        ("1.75", 100, 105),
        ("1.50", 100, 120),
        ("1.49", 100, 149),
        ("0.10", 100, 10),
        ("0.10", -100, 25),
        ("0.30", -100, 30),
    ],
)
def test_a_share_without_a_rate_goes_by_its_price(price, quantity, requirement):
    assert required(CLIENT, hold(quantity, XYZ, price=D(price), margin_rate=None)) == D(str(requirement))


def test_a_share_on_the_reduced_list():
    shares = hold(100, XYZ, margin_rate=None, reduced_margin=True)
    assert (required(CLIENT, shares), required(FIRM, shares)) == (1500, 1250)


def test_a_client_short_a_sponsored_option_is_margined_and_told_so():
    found = result(CLIENT, call(-1, XYZ, 55, 1, sponsored=True))
    assert found.requirement == 750
    assert "may not be short" in str(found.notes[0])
    assert not result(FIRM, call(-1, XYZ, 55, 1, sponsored=True)).notes


def test_a_position_in_another_currency_is_converted_once():
    in_dollars = replace(XYZ, currency=USD)
    found = result(CLIENT, call(-1, in_dollars, 45, 6, clearing=Clearing.OCC), hold(100, in_dollars))
    assert (found.requirement, found.equity) == (1200, 5280)


def test_a_line_says_where_its_formula_comes_from():
    def source(*positions):
        return result(CLIENT, *positions).lines[0].source

    assert source(call(-1, XYZ, 45, 6), hold(100, XYZ)) is Source.CIRCULAR
    assert source(put(1, XYZ, 48, 1.20), call(-1, XYZ, 52, 1.30), hold(100, XYZ)) is Source.SUCCESSOR
    assert source(hold(100, XYZ, margin_rate=None)) is Source.SUCCESSOR
    assert source(future(-1, XYZ, 50.5, 1400), hold(100, XYZ)) is Source.ANALOGY
