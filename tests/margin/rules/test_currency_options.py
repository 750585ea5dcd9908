"""Articles 9602 to 9606 and 9652 to 9656. One contract is US$10,000 at $1.20: U is $12,000, and N is $360."""

from datetime import date
from decimal import Decimal as D

import pytest

from margin.rules.account import Counterparty, Cover, Position
from margin.rules.instruments import Clearing, Holding
from tests.margin.rules.book import (
    CLIENT,
    FIRM,
    MARCH,
    SEPTEMBER,
    USD,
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
    "a long call out of the money is all time value": ([call(1, USD, 122, 0.75)], ("9602", 75), ("9652", 75)),
    "a deep long call: time value 20, and 800 in the money held to N": (
        [call(1, USD, 112, 8.20)],
        ("9602", 380),
        ("9652", 380),
    ),
    "a long-dated put: half of 250, and 100 in the money": (
        [put(1, USD, 121, 3.50, SEPTEMBER)],
        ("9602", 225),
        ("9652", 225),
    ),
    "a European put under its intrinsic value of 200": ([put(1, USD, 122, 1.90)], ("9602", 190), ("9652", 190)),
    "a short call: 90 + 360 − 200": ([call(-1, USD, 122, 0.90)], ("9603", 250, 160), ("9653", 160)),
    "a far short call: 0.75 % of the underlying": ([call(-1, USD, 128, 0.05)], ("9603", 95, 90), ("9653", 0)),
    "a far short put: 0.75 % of the exercise value": ([put(-1, USD, 110, 0.03)], ("9603", 85.5, 82.5), ("9653", 0)),
    "a credit spread loses 200": (
        [call(-1, USD, 120, 1.70), call(1, USD, 122, 0.90)],
        ("9605 a)", 200, 120),
        ("9655 a)", 200),
    ),
    "a debit spread is paid for": (
        [put(1, USD, 120, 1.75), put(-1, USD, 118, 0.85)],
        ("9605 a)", 0, 90),
        ("9655 a)", 0),
    ),
    "a short strangle: the greater of 250 and 245": (
        [call(-1, USD, 122, 0.90), put(-1, USD, 118, 0.85)],
        ("9605 b)", 250, 75),
        ("9655 b)", 160),
    ),
    "a short call and put with strikes crossed by 700": (
        [call(-1, USD, 116.5, 3.20), put(-1, USD, 123.5, 3.30)],
        ("9605 b)", 700, 50),
        ("9655 b)", 700),
    ),
    "a long call and put: 1,250 less the 1,200 assured": (
        [call(1, USD, 114, 6.20), put(1, USD, 126, 6.30)],
        ("9605 c)", 50),
        ("9655 c)", 50),
    ),
    "three legs: 440 + 230 − 170 + 11,600 − 12,000": (
        [call(1, USD, 116, 4.40), call(-1, USD, 120, 1.70), put(1, USD, 121, 2.30)],
        ("9605 d)", 100),
        ("9655 d)", 100),
    ),
    "a short call with the currency: 360 − 100, less 220 for a firm": (
        [call(-1, USD, 119, 2.20), hold(10_000, USD)],
        ("9606 a)", 260),
        ("9656 a)", 40),
    ),
    "a short put with the currency short": (
        [put(-1, USD, 121, 2.30), hold(-10_000, USD)],
        ("9606 b)", 260),
        ("9656 b)", 30),
    ),
    "a long call with the currency short: 220 + 11,900": (
        [call(1, USD, 119, 2.20), hold(-10_000, USD)],
        ("9606 c)", 12_120, 120),
        ("9656 c)", 120),
    ),
    "a long put with the currency: 12,230 − 12,100, less 100 for a firm": (
        [put(1, USD, 121, 2.30), hold(10_000, USD)],
        ("9606 d)", 130),
        ("9656 d)", 30),
    ),
    "a call under an escrow receipt": ([call(-3, USD, 119, 2.20, cover=Cover.ESCROW)], ("9604", 0), ("9654", 0)),
    "a put under a guarantee": ([put(-3, USD, 119, None, cover=Cover.GUARANTEE)], ("9604", 0), ("9654", 0)),
    "a CDCC option against an OCC option": (
        [call(-1, USD, 120, 1.70), call(1, USD, 120, 1.70, clearing=Clearing.OCC)],
        ("9605 a)", 0),
        ("9655 a)", 0),
    ),
    "five contracts of 10,000 against one of 50,000": (
        [call(-5, USD, 120, 1.70), call(1, USD, 122, 0.90, unit=50_000, clearing=Clearing.OCC)],
        ("9605 a)", 1000, 600),
        ("9655 a)", 1000),
    ),
}


@pytest.mark.parametrize("rulebook", ["bourse-2005", "bourse-2006"])
@pytest.mark.parametrize(("positions", "client", "firm"), CASES.values(), ids=CASES)
def test_each_article(positions, client, firm, rulebook):
    assert only_line(CLIENT, *positions, rulebook=rulebook) == expect(*client)
    assert only_line(FIRM, *positions, rulebook=rulebook) == expect(*firm)


@pytest.mark.parametrize(
    ("day", "expiry", "requirement"),
    [
        (date(2005, 10, 21), date(2006, 7, 21), 150),
        (date(2005, 10, 21), date(2006, 7, 20), 300),
        (date(2005, 5, 31), date(2006, 2, 28), 150),
        (date(2005, 5, 31), date(2006, 2, 27), 300),
        (date(2007, 5, 31), date(2008, 2, 28), 300),
    ],
)
def test_nine_months_are_calendar_months(day, expiry, requirement):
    assert required(CLIENT, put(1, USD, 120, 3, expiry), day=day) == requirement


def test_only_a_clients_spread_needs_the_short_leg_to_expire_first():
    legs = call(-1, USD, 120, 2.50, MARCH), call(1, USD, 120, 1.70)
    assert required(CLIENT, *legs) == 360 + 170
    assert required(FIRM, *legs) == 0


def test_an_offset_that_costs_more_is_not_used():
    # Together they would need the 2,000 by which their strikes cross.
    found = result(FIRM, call(-1, USD, 110, 10.10), put(-1, USD, 130, 10.10))
    assert [(line.article, line.requirement) for line in found.lines] == [("9653", 360), ("9653", 360)]


def test_rows_of_one_series_net_first():
    assert only_line(CLIENT, call(-5, USD, 120, 1.70), call(3, USD, 120, 1.70)) == expect("9603", 1060, 720)
    assert result(CLIENT, call(-5, USD, 120, 1.70), call(5, USD, 120, 1.70)).lines == ()


def test_contracts_of_different_sizes_offset_only_in_equal_amounts():
    large = call(1, USD, 122, 0.90, unit=50_000)
    assert required(FIRM, call(-4, USD, 120, 1.70), large) == 4 * 360 + 450


def test_currency_pairs_in_whole_trading_units_and_the_rest_is_charged_once():
    found = result(CLIENT, call(-2, USD, 119, 2.20), hold(15_000, USD))
    assert {line.article: line.requirement for line in found.lines} == {"9606 a)": 260, "9603": 360, "7210 2) A)": 180}
    assert found.equity == 18_000 - 440


def test_a_deposit_that_hedges_an_option_keeps_its_term_risk():
    deposit = Position(Holding(USD, date(2006, 10, 21)), D(10_000))
    assert required(CLIENT, call(-1, USD, 119, 2.20), deposit) == 260 + 120


def test_an_exempt_clients_currency_is_paired_only_if_that_helps_its_option():
    exempt = {"counterparty": Counterparty.ACCEPTABLE_COUNTERPARTY}
    assert required(CLIENT, call(-1, USD, 128, 0.05), hold(10_000, USD), **exempt) == 90
    assert required(CLIENT, call(-1, USD, 119, 2.20), hold(10_000, USD), **exempt) == 260


def test_a_covered_option_stays_out_of_equity():
    found = result(CLIENT, call(-3, USD, 119, 2.20, cover=Cover.ESCROW), call(-1, USD, 119, 2.20), cash=1000)
    assert (found.requirement, found.equity, found.deficiency) == (360, 780, 0)


def test_a_guarantee_does_not_cover_a_call():
    found = result(CLIENT, call(-1, USD, 120, 1.70, cover=Cover.GUARANTEE))
    assert (found.requirement, found.equity) == (360, -170)
    assert "cover is not valid" in str(found.notes[0])


def test_only_a_client_has_a_deficiency():
    assert result(CLIENT, call(-1, USD, 120, 1.70), cash=500).deficiency == 30
    assert result(FIRM, call(-1, USD, 120, 1.70), cash=500).deficiency == 0
