"""The rest of Rule Nine. The underlyings' values and normal margins are in `book.py`."""

from dataclasses import replace
from datetime import date
from decimal import Decimal as D

import pytest

from margin.rules.account import Cover, Position
from margin.rules.instruments import (
    AssetClass,
    Basket,
    Clearing,
    Commitment,
    ExchangeMargins,
    FutureOption,
    Member,
    Right,
    Style,
    TakeOverBid,
    Tracking,
    Underlying,
)
from margin.rules.parameters import Source
from tests.margin.rules.book import (
    BILL,
    BOND,
    CLIENT,
    DECEMBER,
    FIRM,
    MARCH,
    NOVEMBER,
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

OTC = {"clearing": Clearing.OVER_THE_COUNTER}
SPONSORED = {"sponsored": True, "style": Style.EUROPEAN}
# Twenty members. The basket lacks one of them, whose rate is 30 %: 5 % × 30 % of $60,000 is $900.
MEMBERS = tuple(Member(f"M{n}", D("0.05"), {0: D(0), 1: D("0.10")}.get(n, D("0.05")), D("0.30")) for n in range(20))
BAX = Underlying("BAX", AssetClass.INTEREST_RATE, None)


def basket(quantity, members=MEMBERS):
    return Position(Basket(SXO, members), D(quantity))


def on_future(quantity, right, strike, price, margins=None):
    contract = future(1, BAX, 96, 500, MARCH, unit=2500).instrument
    return Position(FutureOption(contract, right, D(strike), MARCH, D(price), margins=margins), D(quantity))


TABLE = ExchangeMargins(D(400), spread=D(120))

# What is held; then a client's and a firm's article, stated amount and, where it differs, requirement.
CASES = {
    "shares at their entered rate": ([hold(-100, XYZ)], ("7202", 1500), ("7202", 1500)),
    "a long bond at 4 %": ([hold(250, BOND)], ("7204", 1100), ("7204", 1100)),
    "a warrant at $1.80 is margined at 60 %": ([warrant(100, 55, 1.80)], ("7202", 108), ("7202", 108)),
    "a basket: 3,600 + 900": ([basket(100)], ("7202", 4500), ("7202", 4500)),
    "a deep equity call: 50 + 1,500": ([call(1, XYZ, 30, 20.50)], ("9102", 1550), ("9202", 1550)),
    "a short equity call: 25 % or 15 %, less 500": ([call(-1, XYZ, 55, 1)], ("9103", 850, 750), ("9203", 250)),
    "a far equity put: 5 % of 3,000": ([put(-1, XYZ, 30, 0.05)], ("9103", 155, 150), ("9203", 0)),
    "a short index call: 6 % or 5 %, less 1,000": ([call(-1, SXO, 610, 8)], ("9103", 3400, 2600), ("9203", 2000)),
    "a far index put: 2 % of 50,000": ([put(-1, SXO, 500, 0.20)], ("9103", 1020, 1000), ("9203", 0)),
    "a short call on units: 6 % or 15 %, less 100": ([call(-1, XIU, 61, 0.80)], ("9103", 340, 260), ("9203", 800)),
    "a short bond call: 4 % or 3 %, less 250": ([call(-1, BOND, 111, 1)], ("9303", 1100, 850), ("9403", 575)),
    "a far bond put: 1 % of 25,000": ([put(-1, BOND, 100, 0.02)], ("9303", 255, 250), ("9403", 0)),
    "an equity spread": (
        [call(-1, XYZ, 50, 2.50), call(1, XYZ, 55, 1)],
        ("9105 a)", 500, 350),
        ("9205 a)", 500),
    ),
    "a bond spread": ([put(-1, BOND, 110, 1.50), put(1, BOND, 109, 1)], ("9305 a)", 250, 125), ("9405 a)", 250)),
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
    "a covered bond call: 1,100 − 500": (
        [call(-1, BOND, 108, 2.50), hold(250, BOND)],
        ("9306 a)", 600),
        ("9406 a)", 600),
    ),
    "an equity call under a receipt": ([call(-1, XYZ, 45, 6, cover=Cover.ESCROW)], ("9104", 0), ("9204", 0)),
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
    "interest-rate futures": ([future(-2, BAX, 96, 500, MARCH, unit=2500)], ("9322", 1000), ("9422", 1000)),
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
    "futures from the table": ([future(-2, SXO, 602, 4000)], ("9122", 8000), ("9222", 8000)),
    "futures at the entered rate: 6 % of 60,200": ([future(1, SXO, 602, None)], ("9122", 3612), ("9222", 3612)),
    "a futures spread": (
        [future(1, SXO, 602, 4000, spread=300), future(-1, SXO, 605, 4000, MARCH, spread=300)],
        ("9122", 300),
        ("9222", 300),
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
    "share futures and a long call: 100 + 500": (
        [future(-1, XYZ, 50.5, 1400), call(1, XYZ, 55, 1)],
        ("9124 c)", 600),
        ("9224 c)", 600),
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
    "a basket against units: 750 + 900": ([basket(100), hold(-1000, XIU)], ("9125", 1650), ("9225", 1650)),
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
    "futures and a call out of the money: 800 + 1,000": (
        [future(-1, SXO, 602, 4000), call(1, SXO, 610, 8)],
        ("9126 c)", 1800),
        ("9226 c)", 1800),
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
    "bonds against futures in their band: 4 % of the net 2,000": (
        [hold(1000, BOND), future(-1, replace(BOND, symbol="CGB"), 112, 2000, unit=1000)],
        ("9323", 80),
        ("9423", 80),
    ),
    "bonds against futures in another band: half of 4,400": (
        [hold(1000, BOND), future(-1, replace(BOND, symbol="CGZ", maturity=date(2007, 12, 1)), 103, 800, unit=1000)],
        ("9323", 2200),
        ("9423", 2200),
    ),
    "a long call over the counter": ([call(1, XYZ, 45, 6, SEPTEMBER, **OTC)], ("9501", 600), ("9501", 350)),
    "one priced under $1": ([call(1, XYZ, 49.5, 0.90, **OTC)], ("9501", 90), ("9501", 90)),
    "a short call over the counter: 1,500 − 500": ([call(-1, XYZ, 55, 1, **OTC)], ("9501", 1100, 1000), ("9501", 1000)),
    "a far one: a quarter of 30 % of 3,000": ([put(-1, XYZ, 30, 0.05, **OTC)], ("9501", 230, 225), ("9501", 0)),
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


@pytest.mark.parametrize(
    ("maturity", "requirement"),
    [(date(2006, 1, 2), 220), (date(2008, 10, 21), 1100), (date(2008, 10, 22), 2200), (date(2012, 10, 22), 4400)],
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


@pytest.mark.parametrize(
    ("long", "short", "offset"),
    [
        ((Style.AMERICAN, MARCH), (Style.AMERICAN, DECEMBER), True),
        ((Style.EUROPEAN, DECEMBER), (Style.EUROPEAN, DECEMBER), True),
        ((Style.AMERICAN, DECEMBER), (Style.EUROPEAN, DECEMBER), True),
        ((Style.EUROPEAN, MARCH), (Style.EUROPEAN, DECEMBER), False),
        ((Style.EUROPEAN, DECEMBER), (Style.AMERICAN, DECEMBER), False),
    ],
)
def test_european_legs_over_the_counter(long, short, offset):
    legs = call(1, XYZ, 50, 3, long[1], style=long[0], **OTC), call(-1, XYZ, 52, 1.50, short[1], style=short[0])
    assert (required(FIRM, *legs) == 0) is offset


def test_index_against_unit_options_need_the_short_leg_to_expire_first_for_a_firm_too():
    assert required(FIRM, call(-1, SXO, 600, 20, MARCH), call(10, XIU, 60, 1.50)) == 3000 + 1500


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
