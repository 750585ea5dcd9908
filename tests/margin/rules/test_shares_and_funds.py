"""Every row and edge of CIRO's tables for shares, funds and warrants, and the sections of Rule 5700 that differ."""

from dataclasses import replace
from datetime import date
from decimal import Decimal as D

import pytest

from margin.rules import reference
from margin.rules.account import Counterparty, Cover, Position, SpecialRequirement
from margin.rules.indices import Constituent, index_faults
from margin.rules.instruments import Commitment, Eligibility, Holding, Preferred, Style, TakeOverBid, Warrant
from margin.rules.rulebooks import RULEBOOKS
from margin.rules.scan.assumptions import Assumptions, Method
from margin.rules.scan.engine import rescan
from tests.margin.rules.book import (
    CLIENT,
    DAY,
    FIRM,
    MARCH,
    MEMBERS,
    NOVEMBER,
    OTC,
    SXO,
    USD,
    XIU,
    XYZ,
    basket,
    call,
    expect,
    future,
    hold,
    number,
    only_line,
    put,
    required,
    result,
)

CIRO = RULEBOOKS["ciro"]


def share(price, kind="listed", rate=None, **facts):
    return replace(XYZ, price=number(price), margin_rate=number(rate), eligibility=Eligibility(kind), **facts)


def reduced(price):
    return share(price, reduced_margin=True)


def preferred(price, *terms):
    return share(price, "floating_preferred", preferred=Preferred(*map(number, terms)))


def offered(price, bid, sought=1):
    return share(price, bid=TakeOverBid(number(bid), number(sought)))


def warrants(quantity, underlying, price, unit=1, rate=None):
    return Position(Warrant(underlying, D(18), MARCH, D(unit), number(price), margin_rate=number(rate)), D(quantity))


# The section, the share, and what 1,000 of them need: long, then short. A pair is a client's and a firm's.
TABLES = [
    ("5310", reduced(2), (600, 500), (600, 500)),
    ("5310", reduced("1.99"), 1194, 1194),
    ("5310", reduced(1), 1000, 1000),
    ("5310", share(2), 1000, 1000),
    ("5310", share("1.99"), 1194, 1194),
    ("5310", share("1.75"), 1050, 1050),
    ("5310", share("1.74"), 1392, 1392),
    ("5310", share("1.50"), 1200, 1200),
    ("5310", share("1.49"), 1490, 1490),
    ("5310", share("0.25"), 250, 250),
    ("5310", share("0.24"), 240, 250),
    ("5310", reduced("0.10"), 100, 250),
    ("5310", share(2, rate="0.10"), (600, 500), (600, 500)),
    ("5310", share(2, rate="0.40"), 800, 800),
    ("5310", share("1.99", rate="0.30"), 1194, 1194),
    ("5310", share("1.75", rate="0.70"), 1225, 1225),
    ("5310", share("0.05", rate=1), 50, 250),
    ("5312", share(10, "foreign_index", reduced_margin=True), 5000, 5000),
    ("5312", share("0.10", "foreign_index"), 50, 50),
    ("5312", share(10, "foreign_index", "0.30"), 5000, 5000),
    ("5313", share(10, "guaranteed"), 2500, 2500),
    ("5313", share(1, "guaranteed", "0.40"), 400, 400),
    ("5314", preferred(26, "0.50"), 6500, 6500),
    ("5314", preferred(20, "0.25"), (3000, 2500), (3000, 2500)),
    ("5314", preferred(25, "0.50", 25), 6250, 6250),
    ("5314", preferred("25.01", "0.50", 25), 6260, 6260),
    ("5314", preferred(30, "0.50", 25, 28), 11_250, 11_250),  # 6.25 + 5, under 14 + 2
    ("5314", preferred(60, "0.50", 25, 58), 31_000, 31_000),  # 29 + 2, under 6.25 + 35
    ("5315", share(10, "none", reduced_margin=True), 10_000, 10_000),
    ("5315", share("0.50", "none"), 500, 500),
    ("5315", share("0.49", "none", "0.50"), 490, 500),
    ("5340", share(10, "control_block"), 10_000, 10_000),
    ("5450", share(1, "money_market_fund"), 50, 50),
    ("5450", replace(XIU, price=D(10), margin_rate=None, eligibility=Eligibility.MONEY_MARKET_FUND), 500, 500),
    ("5450", share(2, "mutual_fund"), 1000, 1000),
    ("5450", share("1.50", "mutual_fund"), 1200, 1200),
]


@pytest.mark.parametrize(("section", "security", "long", "short"), TABLES)
def test_each_row_of_the_tables(section, security, long, short):
    for quantity, amounts in ((1000, long), (-1000, short)):
        pair = amounts if isinstance(amounts, tuple) else (amounts, amounts)
        for account_type, amount in zip((CLIENT, FIRM), pair, strict=True):
            assert only_line(account_type, hold(quantity, security), rulebook="ciro") == expect(section, amount)
            assert only_line(account_type, hold(quantity, security)) == expect("7202", amount)


ALONE = {
    "a warrant needs its value": (warrants(1000, share(20), 5), "5350", 5000),
    "or its shares' margin": (warrants(1000, share(40), 23), "5350", 20_000),
    "on all the shares that it buys": (warrants(1000, share(40), 45, unit=2), "5350", 40_000),
    "long or short": (warrants(-1000, share(40), 23), "5350", 20_000),
    "a low rate on a warrant does not count": (warrants(1000, share(20), 5, rate="0.5"), "5350", 5000),
    "a high one does": (warrants(1000, share(40), 23, rate=1), "5350", 23_000),
    "a warrant on units: 10 % of 60": (warrants(1000, XIU, 43), "5350", 6000),
    "a foreign warrant": (warrants(1000, share(40, "foreign_index"), 23), "5315", 23_000),
    "a cheap ineligible one, short": (warrants(-1000, share(5, "none"), "0.10"), "5315", 500),
    "an offer above the market": (hold(1000, offered("49.9", 50)), "5410", 0),
    "an offer at the market": (hold(1000, offered(50, 50)), "5410", 0),
    "an offer under the market": (hold(1000, offered("50.02", 50)), "5310", 25_010),
    "an offer for 40 %": (hold(1000, offered(50, 50, "0.4")), "5410", 15_000),
    "a short sale under an offer": (hold(-1000, offered(50, 50)), "5310", 25_000),
    "an option on a collapsed share": (call(-10, reduced(1), 1, "0.10"), "5721", 1000),
    "a guarantee on a listed put": (put(-1, XYZ, 50, 2, cover=Cover.GUARANTEE), "5725", 0),
    "none over the counter": (put(-1, XYZ, 50, 2, cover=Cover.GUARANTEE, **OTC), "5781", 1500),
    "where an escrow receipt counts": (call(-1, XYZ, 50, 2, cover=Cover.ESCROW, **OTC), "5782", 0),
    "share futures keep their entered rate": (future(1, share(50, rate="0.10"), 50, None), "5790", 500),
}


@pytest.mark.parametrize(("position", "section", "amount"), ALONE.values(), ids=ALONE)
@pytest.mark.parametrize("account_type", [CLIENT, FIRM])
def test_a_position_alone(account_type, position, section, amount):
    assert only_line(account_type, position, rulebook="ciro") == expect(section, amount)


CHEAP_UNITS = replace(XIU, price=D(59))
EUROPEAN = {**OTC, "style": Style.EUROPEAN}
# The positions, then a client's requirement and a firm's.
OFFSETS = {
    "5761: 800 + (60,200 − 59,000)": ([future(1, SXO, 602, 4000), put(1, SXO, 590, 8)], 2000, 2000),
    "5761: up to the futures' margin": ([future(1, SXO, 602, 4000), put(1, SXO, 500, 1)], 4100, 4100),
    "5761: futures under the strike": ([future(1, SXO, 595, 4000), put(1, SXO, 598, 20)], 1700, 1700),
    "5761: at the money, the futures' value is idle": ([future(1, SXO, 610, 4000), put(1, SXO, 600, 15)], 1500, 1500),
    "5762: 800 + (61,000 − 60,200)": ([future(-1, SXO, 602, 4000), call(1, SXO, 610, 8)], 1600, 1600),
    "5712 is for options alone": ([future(-1, SXO, 602, 4000), call(1, SXO, 610, 8, NOVEMBER)], 1600, 1600),
    "5772: 2 % of the units' value": ([future(-1, SXO, 602, 4000), hold(1000, CHEAP_UNITS)], 1180, 1180),
    "5770: 2 % and 1.5 % of the units' value": ([basket(100), hold(-1000, CHEAP_UNITS)], 2065, 2065),
    "5732: 4,200 − 4,000": ([call(1, SXO, 580, 21), put(10, XIU, 62, "2.1")], 200, 200),
    "5671 is for firms": ([future(-1, XYZ, 50, 1400), hold(100, XYZ)], 2900, 0),
    "no section pairs share futures with options": ([future(1, XYZ, 50, 1400), put(1, XYZ, 50, 2)], 1600, 1600),
    "5783: a later American call covers a European one": (
        [call(-1, XYZ, 50, 2, **EUROPEAN), call(1, XYZ, 50, 3, MARCH)],
        0,
        0,
    ),
}


@pytest.mark.parametrize(("positions", "client", "firm"), OFFSETS.values(), ids=OFFSETS)
def test_an_offset(positions, client, firm):
    found = [required(each, *positions, rulebook="ciro", gross_margin_exempt=True) for each in (CLIENT, FIRM)]
    assert found == [client, firm]


def test_a_clients_index_futures_under_gross_margining_stand_alone():
    found = result(CLIENT, future(1, SXO, 602, 4000), put(1, SXO, 590, 8), rulebook="ciro")
    assert found.requirement == 4000 + 800
    assert "gross customer margining" in str(*found.notes)


@pytest.mark.parametrize(
    ("rulebook", "floors"),
    [
        ("ciro", (1, 3, 10, 25)),
        ("bourse-2004", (1, 3, 10, 25)),
        ("bourse-2005", (1, 3, 10, 25)),
        ("bourse-2006", (1, 2, 7, 25)),
    ],
)
def test_a_currency_bears_at_least_its_groups_rate(rulebook, floors):
    for group, floor in enumerate(floors, start=1):
        found = result(FIRM, hold(100, USD, price=D(1), margin_rate=D("0.005"), group=group), rulebook=rulebook)
        assert found.requirement == floor
        assert "under the least" in str(*found.notes)


def test_a_currency_with_no_group_bears_at_least_the_lowest_groups_rate():
    found = result(FIRM, hold(100_000, USD, price=D(1), margin_rate=D("0.001"), group=None), rulebook="ciro")
    assert found.requirement == 1000
    assert "under the least" in str(*found.notes)


@pytest.mark.parametrize("leverage", [-1, 2])
@pytest.mark.parametrize(("rulebook", "alone"), [("ciro", 6000), ("bourse-2006", 3600)])
def test_leveraged_or_inverse_units_do_not_offset_their_index(leverage, rulebook, alone):
    found = result(FIRM, future(-1, SXO, 600, 4000), hold(1000, XIU, leverage=D(leverage)), rulebook=rulebook)
    assert found.requirement == 4000 + alone
    assert "leveraged or inverse" in str(*found.notes)


@pytest.mark.parametrize(("tracking", "amount", "notes"), [(None, 1200, 1), ("0.015", 1200, 0), ("0.025", 1500, 0)])
def test_a_floor_that_stands_in_for_a_tracking_rate_has_a_note(tracking, amount, notes):
    found = result(FIRM, future(-1, SXO, 600, 4000, tracking=tracking), hold(1000, XIU), rulebook="ciro")
    assert (found.requirement, ["may be higher" in str(note) for note in found.notes]) == (amount, [True] * notes)


@pytest.mark.parametrize(("account_type", "least"), [(CLIENT, D("0.30")), (FIRM, D("0.25"))])
def test_a_rate_entered_for_a_member_is_at_least_the_reduced_rate(account_type, least):
    members = tuple(replace(each, margin_rate=D("0.05"), rate_entered=True) for each in MEMBERS)
    found = result(account_type, basket(100, members), rulebook="ciro")
    assert found.requirement == 6000 + D("0.05") * least * 60_000
    assert "M0 is under the least" in str(*found.notes)
    strayed = (replace(members[0], index_weight=D(0), basket_weight=D(1)), replace(members[1], basket_weight=D(0)))
    assert required(account_type, basket(100, strayed), rulebook="ciro") == least * 60_000


@pytest.mark.parametrize("security", [share(10, "none"), share("1.49")])
def test_a_client_needs_escrow_to_write_for_delivery_of_a_share_with_no_loan_value(security):
    def written(**terms):
        return call(-1, security, security.price, "0.10", **OTC, **terms)

    for hedge in ((), (hold(100, security),)):
        assert "5782(3)" in str(*result(CLIENT, written(), *hedge, rulebook="ciro").gaps)
    assert required(CLIENT, written(cover=Cover.ESCROW), rulebook="ciro") == 0
    whole = 100 * security.price
    assert required(CLIENT, written(cash_settled=True), rulebook="ciro") == whole
    assert required(CLIENT, written(), rulebook="ciro", counterparty=Counterparty.REGULATED_ENTITY) == whole
    assert required(FIRM, written(), rulebook="ciro") == whole


def test_a_firms_own_rate_does_not_call_for_escrow():
    assert required(CLIENT, call(-1, share(10, rate=1), 10, 1, **OTC), rulebook="ciro") == 1000


@pytest.mark.parametrize(
    ("currency", "kind", "notes"), [("EUR", "listed", 1), ("EUR", "foreign_index", 0), ("USD", "listed", 0)]
)
def test_a_share_quoted_abroad_is_not_silently_taken_as_listed(currency, kind, notes):
    found = result(CLIENT, hold(100, share(10, kind), currency=replace(USD, symbol=currency)), rulebook="ciro")
    assert (found.requirement, ["taken as listed" in str(note) for note in found.notes]) == (600, [True] * notes)


def test_the_floor_holds_for_an_option_on_the_currency():
    assert required(FIRM, call(-1, replace(USD, margin_rate=D("0.02"), group=2), 120, 1), rulebook="ciro") == 360


def test_a_clients_cash_is_spared_but_not_a_sum_due_later():
    loan, due = hold(-10_000, replace(USD, margin_rate=None)), Position(Holding(USD, date(2006, 10, 21)), D(10_000))
    assert only_line(CLIENT, loan, rulebook="ciro") == expect("5468", 0)
    assert result(CLIENT, loan, rulebook="ciro").equity == -12_000
    assert required(CLIENT, hold(-10_000, USD)) == 360
    assert only_line(FIRM, hold(-10_000, USD), rulebook="ciro") == expect("5463", 360)
    assert required(CLIENT, hold(-10_000, USD), due, rulebook="ciro") == 360 + 120
    # Each of two calls is hedged, one by the cash and one by the sum due: 260 each, and a year's term risk.
    assert required(CLIENT, hold(10_000, USD), due, call(-2, USD, 119, 2.20), rulebook="ciro") == 520 + 120


def test_shares_under_an_offer_still_bear_their_currencys_margin():
    assert required(CLIENT, hold(100, offered(50, 50), currency=USD), rulebook="ciro") == 180


def test_nothing_under_ciro_cites_the_bourse():
    cited = {each.article for each in (*reference.entries(CIRO), *CIRO.parameters.values())}
    assert {article for article in cited if article[0] not in "45"} == set()
    special = (SpecialRequirement(amount=D(5)),)
    found = result(FIRM, call(-1, XYZ, 50, 2), rulebook="ciro", special_requirements=special)
    assert [line.article for line in found.lines] == ["5721", "5713"]
    (span,), (tims,) = (rescan([found], DAY, method, Assumptions(), CIRO) for method in (Method.SPAN, Method.TIMS))
    assert [line.article for line in span.lines] == ["5776", "5713"]
    assert (tims.method, tims.requirement) == (None, 1505)
    assert reference.find(CIRO, "7210 2) A)", "currency_spot").article == "5463", "as an earlier release stored it"


@pytest.mark.parametrize(
    ("position", "amount", "words"),
    [
        (hold(100, share(10, "convertible")), 500, "may ask less"),
        (hold(100, preferred(30, "0.5", 25)), 1125, "conversion value"),
        (hold(100, share(10, "other", "0.2")), 200, "no rule"),
        (hold(100, share(10, leverage=D(-2))), 500, "leveraged"),
        (hold(100, share(10, rate="0.1")), 250, "under the least"),
        (Position(Commitment(XIU, MARCH), D(100)), 600, "underwriting"),
    ],
)
def test_what_is_not_applied_in_full_has_a_note(position, amount, words):
    found = result(FIRM, position, rulebook="ciro")
    assert found.requirement == amount
    assert words in str(*found.notes)


@pytest.mark.parametrize("kind", ["other", "floating_preferred"])
def test_a_security_whose_rate_cannot_be_found_is_incomplete(kind):
    assert not result(CLIENT, hold(100, share(10, kind)), rulebook="ciro").complete


@pytest.mark.parametrize(
    ("sector", "count", "heaviest", "millions", "passes"),
    [
        (False, 30, "0.20", "100", True),
        (False, 29, "0.20", "100", False),
        (False, 30, "0.2001", "100", False),
        (False, 30, "0.20", "99.99", False),
        (True, 8, "0.35", "100", True),
        (True, 7, "0.35", "100", False),
        (True, 8, "0.3501", "100", False),
        (True, 8, "0.35", "99.99", False),
    ],
)
def test_ciros_tests_of_an_index(sector, count, heaviest, millions, passes):
    weights = [D(heaviest), *[(1 - D(heaviest)) / (count - 1)] * (count - 1)]
    members = [Constituent(f"M{n}", weight, D(millions) * 10**6) for n, weight in enumerate(weights)]
    assert (not index_faults(members, CIRO, sector=sector)) == passes
