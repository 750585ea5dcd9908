"""Where `bourse-2004`, `ciro` and `us` differ from Rule Nine. The underlyings' figures are in `book.py`."""

from dataclasses import replace
from decimal import Decimal as D

import pytest

from margin.rules.instruments import Clearing, TakeOverBid
from tests.margin.rules.book import (
    BILL,
    BOND,
    CLIENT,
    DAY,
    FIRM,
    MARCH,
    SEPTEMBER,
    SXO,
    USD,
    XIU,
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

# What is held; then a client's and a firm's line. A bare number is the total of legs that are not offset.
RULE_ELEVEN = {
    "a long call": ([call(1, XYZ, 30, 20.50, SEPTEMBER)], ("11202", 2050), ("11227 A)", 1050)),
    "one priced under $1": ([call(1, XYZ, 49.5, 0.90)], ("11202", 90), ("11227 A)", 90)),
    "a call on bills, from 20 basis points": ([call(1, BILL, 98.8, 0.25)], ("11202", 250), ("11227 A)", 150)),
    "a bid at 50 for 40 %: 20, and 60 % of the rest": (
        [call(1, replace(XYZ, bid=TakeOverBid(D(50), D("0.4"))), 30, 20.50)],
        ("11202", 1250),
        ("11227 A)", 650),
    ),
    "a far put: 5 % of the underlying": ([put(-1, XYZ, 30, 0.05)], ("11203", 255, 250), ("11227 C)", 5, 0)),
    "a far index put: 5 % too": ([put(-1, SXO, 500, 0.20)], ("11203", 3020, 3000), ("11227 C)", 20, 0)),
    "a short call on bills": ([call(-1, BILL, 99, 0.30)], ("11203", 1290, 990), ("11227 C)", 795, 495)),
    "a credit spread: for a firm 100 + 500": (
        [call(-1, XYZ, 50, 2.50), call(1, XYZ, 55, 1)],
        ("11205 a)", 500, 350),
        ("11228 a)", 600, 350),
    ),
    "a debit spread: for a firm 1,050 − half of 1,000": (
        [call(1, XYZ, 40, 10.50), call(-1, XYZ, 50, 2.50)],
        ("11205 a)", 0, 800),
        ("11228 a)", 550, 300),
    ),
    "a short call and put: the greater, plus the other's 200": (
        [call(-1, XYZ, 45, 6), put(-1, XYZ, 52, 3)],
        ("11205 b)", 2050, 1150),
        ("11228 b)", 1550, 650),
    ),
    "a long call and put": ([call(1, XYZ, 45, 6), put(1, XYZ, 55, 5.50)], 1150, ("11228 c)", 150)),
    "three legs: 1,050 + 550 + 4,000 − 5,000": (
        [call(1, XYZ, 42, 8.50), call(-1, XYZ, 50, 3.50), put(1, XYZ, 50, 0.50)],
        500 + 50,
        ("11228 d)", 100, 0),
    ),
    "a warrant against a call": ([warrant(100, 48, 4), call(-1, XYZ, 45, 6)], 400 + 1250, ("11229 c)", 1150, 550)),
    "a covered call lends 70 % of 4,500": (
        [call(-1, XYZ, 45, 6), hold(100, XYZ)],
        ("11206 a)", 1850, 1250),
        ("11229 a)", 1500, 900),
    ),
    "a short put needs 130 % of 5,400": (
        [put(-1, XYZ, 54, 5), hold(-100, XYZ)],
        ("11206 d)", 7020, 1520),
        ("11229 a)", 1500, 1000),
    ),
    "a long call, short shares": ([call(1, XYZ, 55, 1), hold(-100, XYZ)], ("9106 c)", 5600, 600), ("9206 c)", 600)),
    "a protective put": ([put(1, XYZ, 48, 1.20), hold(100, XYZ)], 120 + 1500, ("11230", 320)),
    "a conversion": (
        [put(1, XYZ, 48, 1.20), call(-1, XYZ, 52, 1.30), hold(100, XYZ)],
        120 + 1500 - 130,
        ("11232", 320, 190),
    ),
    "a reconversion": (
        [call(1, XYZ, 52, 1.30), put(-1, XYZ, 48, 1.20), hold(-100, XYZ)],
        330 + 1050,
        ("11231", 330, 210),
    ),
    "a long index call against a basket": ([call(1, SXO, 610, 8), hold(-100, SXO)], 800 + 3600, ("11503 a)", 1800)),
    "index futures and a deep put: 1 %, whatever is entered": (
        [future(-1, SXO, 602, 4000), put(-1, SXO, 650, 50)],
        4000 + 3600,
        ("11509 d)", 5600, 600),
    ),
    "share futures against shares: 3 %": ([future(-1, XYZ, 50.5, 1400), hold(100, XYZ)], ("9123", 150), ("9223", 150)),
}

IRON_CONDOR = [put(1, XYZ, 40, 0.10), put(-1, XYZ, 45, 0.60), call(-1, XYZ, 55, 0.70), call(1, XYZ, 60, 0.15)]
CIRO = {
    "a short call uses the normal rate": ([call(-1, XYZ, 55, 1)], ("5721", 1000), ("5721", 1000)),
    "a client keeps its floor": ([put(-1, USD, 110, 0.03)], ("5721", 82.5), ("5721", 0)),
    "a broad index is at 10 % or more": ([call(-1, SXO, 610, 8)], ("5721", 5000), ("5721", 5000)),
    "a sector at 15 %": ([call(-1, replace(SXO, sector=True), 610, 8)], ("5721", 8000), ("5721", 8000)),
    "a spread": ([call(-1, XYZ, 50, 2.50), call(1, XYZ, 55, 1)], ("5730", 500), ("5730", 500)),
    "a short straddle": ([call(-1, XYZ, 50, 2.50), put(-1, XYZ, 50, 2)], ("5731", 1500), ("5731", 1500)),
    "a long call and put": ([call(1, XYZ, 45, 6), put(1, XYZ, 55, 5.50)], ("5732", 150), ("5732", 150)),
    "three legs, the short one last to expire": (
        [call(1, XYZ, 40, 10.50), call(-1, XYZ, 50, 4, MARCH), put(1, XYZ, 55, 5.50)],
        100 + 1500,
        ("5733", 200),
    ),
    "a short call with currency": ([call(-1, USD, 119, 2.20), hold(10_000, USD)], 260, ("5750", 260)),
    "a long put with currency": ([put(1, USD, 121, 2.30), hold(10_000, USD)], 130, ("5751", 130)),
    "a long call, short shares": ([call(1, XYZ, 55, 1), hold(-100, XYZ)], ("5752", 600), ("5752", 600)),
    "a conversion in currency": (
        [put(1, USD, 120, 1.75), call(-1, USD, 120, 1.70), hold(10_000, USD)],
        5,
        ("5754", 5),
    ),
    "a tracking rate is at least 2 %": ([future(-1, SXO, 602, 4000), hold(1000, XIU)], 4000 + 6000, 1200),
    "a long butterfly: 600 + 100 − 500": (
        [call(1, XYZ, 45, 6), call(-2, XYZ, 50, 2.50), call(1, XYZ, 55, 1)],
        ("5736", 200),
        ("5736", 200),
    ),
    "a long condor: 10 + 1,050 − 60 − 560": (
        [put(1, XYZ, 40, 0.10), put(-1, XYZ, 45, 0.60), put(-1, XYZ, 55, 5.60), put(1, XYZ, 60, 10.50)],
        ("5738", 440),
        ("5738", 440),
    ),
    "a short butterfly costs what its two spreads do": (
        [call(-1, XYZ, 45, 6), call(2, XYZ, 50, 2.50), call(-1, XYZ, 55, 1)],
        500,
        500,
    ),
    "a short iron butterfly": (
        [put(1, XYZ, 45, 0.60), put(-1, XYZ, 50, 2), call(-1, XYZ, 50, 2.50), call(1, XYZ, 55, 1)],
        ("5739", 500),
        ("5739", 500),
    ),
    "a short iron condor, for a client only": (IRON_CONDOR, ("5740", 500), 1000),
    "a short box: for a firm 500 − 490": (
        [call(1, XYZ, 53, 1.10), put(-1, XYZ, 53, 4), put(1, XYZ, 48, 1.20), call(-1, XYZ, 48, 3.20)],
        ("5735", 500),
        ("5735", 10),
    ),
}

PHLX, NASD = "PHLX 722", "NASD 2520"
US = {
    "a long currency option": ([call(1, USD, 112, 8.20, SEPTEMBER)], (PHLX, 820), (PHLX, 820)),
    "a far short one": ([put(-1, USD, 110, 0.03)], (PHLX, 85.5, 82.5), (PHLX, 3, 0)),
    "a credit spread": ([call(-1, USD, 120, 1.70), call(1, USD, 122, 0.90)], (PHLX, 200, 120), (PHLX, 200, 120)),
    "a debit spread": ([put(1, USD, 120, 1.75), put(-1, USD, 118, 0.85)], (PHLX, 175, 90), (PHLX, 175, 90)),
    "a strangle: 250 + 85": ([call(-1, USD, 122, 0.90), put(-1, USD, 118, 0.85)], (PHLX, 335, 160), (PHLX, 335, 160)),
    "a covered call": ([call(-1, USD, 119, 2.20), hold(10_000, USD)], (PHLX, 360), (PHLX, 360)),
    "no long call and put": ([call(1, USD, 114, 6.20), put(1, USD, 126, 6.30)], 1250, 1250),
    "no protective put": ([put(1, USD, 121, 2.30), hold(10_000, USD)], 590, 590),
    "a long call": ([call(1, XYZ, 50, 4, DAY.replace(2006, 7))], (NASD, 400), ("SEC 15c3-1", 200)),
    "one beyond nine months": ([call(1, XYZ, 50, 4, SEPTEMBER)], (NASD, 300), ("SEC 15c3-1", 200)),
    "a short equity call: 20 %": ([call(-1, XYZ, 52, 1.50)], (NASD, 950, 800), (NASD, 950, 800)),
    "a far put: 10 % of 3,000": ([put(-1, XYZ, 30, 0.05)], (NASD, 305, 300), (NASD, 305, 300)),
    "a broad index: 15 %, with no rate of its own": (
        [call(-1, replace(SXO, margin_rate=None), 610, 8)],
        (NASD, 8800, 8000),
        (NASD, 8800, 8000),
    ),
}


@pytest.mark.parametrize(
    ("rulebook", "positions", "client", "firm"),
    [
        pytest.param(rulebook, *case, id=f"{rulebook}: {name}")
        for rulebook, cases in {"bourse-2004": RULE_ELEVEN, "ciro": CIRO, "us": US}.items()
        for name, case in cases.items()
    ],
)
def test_each_difference(rulebook, positions, client, firm):
    for account_type, expected in ((CLIENT, client), (FIRM, firm)):
        if isinstance(expected, tuple):
            assert only_line(account_type, *positions, rulebook=rulebook) == expect(*expected)
        else:
            assert required(account_type, *positions, rulebook=rulebook) == expected


@pytest.mark.parametrize(
    ("legs", "against_a_basket", "against_futures"),
    [
        ([call(-10, XIU, 58, 3)], "11504 b)", "11510 b)"),
        ([put(-10, XIU, 62, 3)], "11504 d)", "11510 d)"),
        ([call(10, XIU, 60, 1)], "11504 a)", "11510 a)"),
        ([put(10, XIU, 60, 1)], "11504 c)", "11510 c)"),
        ([call(-10, XIU, 60, 1), put(10, XIU, 60, 1)], "11504 f)", "11510 f)"),
        ([call(10, XIU, 60, 1), put(-10, XIU, 60, 1)], "11504 e)", "11510 e)"),
    ],
)
def test_rule_eleven_has_articles_of_their_own_for_options_on_units(legs, against_a_basket, against_futures):
    """Annexes 2 and 3 of the circular on Rule Nine."""
    hedge = -1 if (legs[0].quantity > 0) == legs[0].instrument.is_call else 1
    assert only_line(FIRM, *legs, hold(100 * hedge, SXO), rulebook="bourse-2004")[0] == against_a_basket
    assert only_line(FIRM, *legs, future(hedge, SXO, 600, 4000), rulebook="bourse-2004")[0] == against_futures


def test_rule_elevens_three_legs_need_the_put_above_the_long_call():
    legs = call(1, XYZ, 50, 2.50), call(-1, XYZ, 52, 2.40), put(1, XYZ, 50, 0.05)
    assert "three_legs" not in [line.rule for line in result(FIRM, *legs, rulebook="bourse-2004").lines]


def test_rule_eleven_counts_no_in_the_money_amount_under_a_premium_of_one_dollar():
    legs = call(1, XYZ, 49.5, 0.90), put(1, XYZ, 45, 0.10)
    assert required(FIRM, *legs, rulebook="bourse-2004") == 100


@pytest.mark.parametrize(
    ("rulebook", "position"),
    [
        ("bourse-2004", call(1, USD, 120, 1.70)),
        ("us", call(-1, BOND, 110, 1)),
        ("us", call(1, XYZ, 50, 2, clearing=Clearing.OVER_THE_COUNTER)),
    ],
)
def test_what_a_rulebook_does_not_cover_is_never_free(rulebook, position):
    found = result(FIRM, position, rulebook=rulebook)
    assert found.requirement is None
    assert "The rulebook has no rule" in str(found.gaps[0])
