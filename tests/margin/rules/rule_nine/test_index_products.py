"""Rule Nine on indices, their units, baskets and commitments. Values and normal margins are in `book.py`."""

from dataclasses import replace
from decimal import Decimal as D

import pytest

from margin.rules.account import Position
from margin.rules.instruments import (
    Commitment,
    Member,
)
from tests.margin.rules.book import (
    CLIENT,
    DECEMBER,
    FIRM,
    MARCH,
    MEMBERS,
    SXO,
    XIU,
    basket,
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
    "a basket: 3,600 + 900": ([basket(100)], ("7202", 4500), ("7202", 4500)),
    "a short index call: 6 % or 5 %, less 1,000": ([call(-1, SXO, 610, 8)], ("9103", 3400, 2600), ("9203", 2000)),
    "a far index put: 2 % of 50,000": ([put(-1, SXO, 500, 0.20)], ("9103", 1020, 1000), ("9203", 0)),
    "a short call on units: 6 % or 15 %, less 100": ([call(-1, XIU, 61, 0.80)], ("9103", 340, 260), ("9203", 800)),
    "index against units: the loss counts as 1.25 % of 60,000": (
        [call(-1, SXO, 600, 14), call(10, XIU, 60, 1.50)],
        ("9108 a)", 750, 850),
        ("9208 a)", 750),
    ),
    "a short index call and short puts on units": (
        [call(-1, SXO, 600, 18), put(-10, XIU, 60, 1.20)],
        ("9108 b)", 5400, 2400),
        ("9208 b)", 9000),
    ),
    "an index call against its perfect basket": (
        [call(-1, SXO, 590, 18), hold(100, SXO)],
        ("9109 a)", 2600),
        ("9209 a)", 2600),
    ),
    "an index call against units: 2,600 + 750": (
        [call(-1, SXO, 590, 18), hold(1000, XIU)],
        ("9109 a)", 3350),
        ("9209 a)", 3350),
    ),
    "an index call against a basket: 2,600 + 900": (
        [call(-1, SXO, 590, 18), basket(100)],
        ("9109 a)", 3500),
        ("9209 a)", 3500),
    ),
    "a deep short put against units needs the tracking error": (
        [put(-1, SXO, 650, 50), hold(-1000, XIU)],
        ("9109 b)", 750),
        ("9209 b)", 750),
    ),
    "a long call on units against a basket: 1,800 + 750 − 1,000 + 900": (
        [call(10, XIU, 59, 1.80), basket(-100)],
        ("9109 c)", 2450),
        ("9209 c)", 2450),
    ),
    "a deep long put against units": ([put(1, SXO, 650, 51), hold(1000, XIU)], ("9109 d)", 750), ("9209 d)", 750)),
    "a conversion with a basket: nothing, + 900": (
        [put(1, SXO, 600, 12), call(-1, SXO, 600, 14), basket(100)],
        ("9109 e)", 900),
        ("9209 e)", 900),
    ),
    "a reconversion with units": (
        [call(1, SXO, 600, 14), put(-1, SXO, 600, 12), hold(-1000, XIU)],
        ("9109 f)", 750),
        ("9209 f)", 750),
    ),
    "a basket against units: 750 + 900": ([basket(100), hold(-1000, XIU)], ("9125", 1650), ("9225", 1650)),
}


@pytest.mark.parametrize(("positions", "client", "firm"), CASES.values(), ids=CASES)
def test_each_article(positions, client, firm):
    assert only_line(CLIENT, *positions) == expect(*client)
    assert only_line(FIRM, *positions) == expect(*firm)


def test_index_against_unit_options_need_the_short_leg_to_expire_first_for_a_firm_too():
    assert required(FIRM, call(-1, SXO, 600, 20, MARCH), call(10, XIU, 60, 1.50)) == 3000 + 1500


def test_units_of_another_index_do_not_offset():
    assert required(FIRM, call(-1, SXO, 600, 14), hold(1000, XIU, index="GOLD")) == 3000 + 3600


def test_a_basket_that_does_not_qualify_is_margined_share_by_share():
    stranger = (*MEMBERS[:1], replace(MEMBERS[1], basket_weight=D("0.05")), *MEMBERS[2:])
    stranger += (Member("OTHER", D(0), D("0.05"), D("0.50")),)
    assert required(FIRM, basket(100, stranger), call(-1, SXO, 600, 14)) == 17_100 + 1500 + 3000


@pytest.mark.parametrize(
    ("option", "requirement"),
    [(call(-10, XIU, 60, 1.50), 3600 - 1500 + 900), (put(10, XIU, 59, 0.80), 800 + 1000 + 900)],
)
def test_a_firms_underwriting_commitment(option, requirement):
    commitment = Position(Commitment(XIU, MARCH), D(1000))
    assert only_line(FIRM, basket(100), option, commitment) == expect("9210", requirement)
    assert not result(CLIENT, commitment).complete


def test_an_underwriting_must_outlast_the_option():
    legs = basket(100), put(10, XIU, 59, 0.80), Position(Commitment(XIU, DECEMBER), D(1000))
    assert required(FIRM, *legs) == 1800 + 900 + 3600
