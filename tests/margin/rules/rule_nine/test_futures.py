"""Rule Nine on futures, options on them, and their offsets. Values and normal margins are in `book.py`."""

from dataclasses import replace
from datetime import date
from decimal import Decimal as D

import pytest

from margin.rules.account import Position
from margin.rules.instruments import (
    Right,
    Tracking,
)
from tests.margin.rules.book import (
    BAX,
    BOND,
    CLIENT,
    DECEMBER,
    FIRM,
    MARCH,
    NOVEMBER,
    SXO,
    TABLE,
    USD,
    XIU,
    XYZ,
    basket,
    call,
    expect,
    future,
    hold,
    on_future,
    only_line,
    put,
    required,
    result,
)

SPX = replace(SXO, symbol="SPX", currency=USD)

# What is held; then a client's and a firm's article, stated amount and, where it differs, requirement.
CASES = {
    "interest-rate futures": ([future(-2, BAX, 96, 500, MARCH, unit=2500)], ("9322", 1000), ("9422", 1000)),
    "futures from the table": ([future(-2, SXO, 602, 4000)], ("9122", 8000), ("9222", 8000)),
    "futures at the entered rate: 6 % of 60,200": ([future(1, SXO, 602, None)], ("9122", 3612), ("9222", 3612)),
    "a futures spread": (
        [future(1, SXO, 602, 4000, spread=300), future(-1, SXO, 605, 4000, MARCH, spread=300)],
        ("9122", 300),
        ("9222", 300),
    ),
    "foreign futures: US$4,000 at 1.20": ([future(-1, SPX, 602, 4000)], ("9122", 4800), ("9222", 4800)),
    "a foreign futures spread: US$300 at 1.20": (
        [future(1, SPX, 602, 4000, spread=300), future(-1, SPX, 605, 4000, MARCH, spread=300)],
        ("9122", 360),
        ("9222", 360),
    ),
    "share futures against shares: 1.5 % of 5,000": (
        [future(-1, XYZ, 50.5, 1400), hold(100, XYZ)],
        ("9123", 75),
        ("9223", 75),
    ),
    "share futures and a short call: 1,400 − 250": (
        [future(1, XYZ, 50.5, 1400), call(-1, XYZ, 50, 2.50)],
        ("9124 a)", 1150),
        ("9224 a)", 1150),
    ),
    "share futures and a short put: 1,400 − 200": (
        [future(-1, XYZ, 50.5, 1400), put(-1, XYZ, 50, 2)],
        ("9124 b)", 1200),
        ("9224 b)", 1200),
    ),
    "share futures and a long call: 100 + (5,500 − 5,050)": (
        [future(-1, XYZ, 50.5, 1400), call(1, XYZ, 55, 1)],
        ("9124 c)", 550),
        ("9224 c)", 550),
    ),
    "share futures and a deep long put: the tracking error": (
        [future(1, XYZ, 50.5, 1400), put(1, XYZ, 55, 5.50)],
        ("9124 d)", 75),
        ("9224 d)", 75),
    ),
    "a conversion with share futures: 120 − 130 + 5,050 − 4,800": (
        [future(1, XYZ, 50.5, 1400), put(1, XYZ, 48, 1.20), call(-1, XYZ, 52, 1.30)],
        ("9124 e)", 240),
        ("9224 e)", 240),
    ),
    "a reconversion with share futures: 130 − 120 + 5,200 − 5,050": (
        [future(-1, XYZ, 50.5, 1400), call(1, XYZ, 52, 1.30), put(-1, XYZ, 48, 1.20)],
        ("9124 f)", 160),
        ("9224 f)", 160),
    ),
    "index futures against a basket: 900 + 900": (
        [future(-1, SXO, 602, 4000), basket(100)],
        ("9125", 1800),
        ("9225", 1800),
    ),
    "futures and a short call: 4,000 − 1,400": (
        [future(1, SXO, 602, 4000), call(-1, SXO, 600, 14)],
        ("9126 a)", 2600),
        ("9226 a)", 2600),
    ),
    "futures and a deep short put: the tracking error": (
        [future(-1, SXO, 602, 4000), put(-1, SXO, 650, 50)],
        ("9126 b)", 900),
        ("9226 b)", 900),
    ),
    "futures and a call out of the money: 800 + (61,000 − 60,200)": (
        [future(-1, SXO, 602, 4000), call(1, SXO, 610, 8)],
        ("9126 c)", 1600),
        ("9226 c)", 1600),
    ),
    "futures and a put in the money: 2,000 − 1,000": (
        [future(1, SXO, 602, 4000), put(1, SXO, 610, 20)],
        ("9126 d)", 1000),
        ("9226 d)", 1000),
    ),
    "a conversion with futures: 800 − 900 + 60,200 − 59,000": (
        [future(1, SXO, 602, 4000), put(1, SXO, 590, 8), call(-1, SXO, 610, 9)],
        ("9126 e)", 1100),
        ("9226 e)", 1100),
    ),
    "a reconversion with futures: 900 − 700 + 61,000 − 60,200": (
        [future(-1, SXO, 602, 4000), call(1, SXO, 610, 9), put(-1, SXO, 590, 7)],
        ("9126 f)", 1000),
        ("9226 f)", 1000),
    ),
    "a long option on futures, worth less than the table": (
        [on_future(1, Right.CALL, 96, "0.10", TABLE)],
        ("9311", 250),
        ("9411", 250),
    ),
    "a short option on futures": ([on_future(-1, Right.PUT, 96, "0.10", TABLE)], ("9312", 400), ("9412", 400)),
    "a spread of options on futures": (
        [on_future(1, Right.CALL, 97, "0.02", TABLE), on_future(-1, Right.CALL, 96, "0.10", TABLE)],
        ("9313", 120),
        ("9413", 120),
    ),
    "an option on futures against futures": (
        [on_future(-1, Right.CALL, 96, "0.10", TABLE), future(1, BAX, 96, 500, MARCH, unit=2500)],
        ("9325", 120),
        ("9425", 120),
    ),
    "bonds against futures in their band: no net position": (
        [hold(1000, BOND), future(-1, replace(BOND, symbol="CGB"), 110, 2000, unit=1000)],
        ("9323", 0),
        ("9423", 0),
    ),
    "bonds against futures in another band: half of 4,400": (
        [hold(1000, BOND), future(-1, replace(BOND, symbol="CGZ", maturity=date(2007, 12, 1)), 110, 800, unit=1000)],
        ("9323", 2200),
        ("9423", 2200),
    ),
}


@pytest.mark.parametrize(("positions", "client", "firm"), CASES.values(), ids=CASES)
def test_each_article(positions, client, firm):
    assert only_line(CLIENT, *positions) == expect(*client)
    assert only_line(FIRM, *positions) == expect(*firm)


@pytest.mark.parametrize(
    ("futures_expiry", "option_expiry", "requirement"),
    [(MARCH, MARCH, 2600), (DECEMBER, NOVEMBER, 2600), (MARCH, DECEMBER, 4000 + 3000)],
)
def test_futures_and_options_must_settle_together_or_soon(futures_expiry, option_expiry, requirement):
    assert (
        required(FIRM, future(1, SXO, 602, 4000, futures_expiry), call(-1, SXO, 600, 14, option_expiry)) == requirement
    )


def test_a_hedger_has_its_own_column_in_the_table():
    assert required(CLIENT, future(1, SXO, 602, 4000, hedger=3500), hedger=True) == 3500
    assert required(CLIENT, future(1, SXO, 602, 4000), hedger=True) == 4000


def test_an_option_missing_from_the_table_is_scanned():
    # So deep in the money that it moves like its futures, whose margin is 500.
    (line,) = result(CLIENT, on_future(-1, Right.CALL, 90, "6.00")).lines
    assert line.rule == "short_future_call.scanned"
    assert line.requirement == pytest.approx(500, abs=10)


def test_a_missing_tracking_rate_is_never_zero():
    found = result(FIRM, future(-1, XYZ, 50.5, 1400, tracking=None), hold(100, XYZ))
    assert found.requirement == 1400 + 1500
    assert [str(note) for note in found.notes] == [
        "There is no tracking-error rate between XYZ and XYZ futures, so they are not offset."
    ]


def test_a_tracking_rate_for_the_very_pair_comes_first():
    rates = (Tracking(D("0.015")), Tracking(D("0.02"), "XIU"))
    futures = Position(replace(future(1, SXO, 602, 4000).instrument, tracking=rates), D(-1))
    assert required(FIRM, futures, hold(1000, XIU)) == 1200
    assert required(FIRM, futures, hold(100, SXO)) == 900
