"""Sections 5210 to 5240, cell by cell. Each amount is on $100,000 of par."""

from decimal import Decimal as D

import pytest

from margin.rules.rulebooks import RULEBOOKS
from margin.rules.storage import account_from_json, account_to_json
from rates.securities.ratings import Grade, grades
from tests.margin.rules.book import CLIENT, FIRM, expect, future, only_line, required, result
from tests.margin.rules.debt.bonds import bond, due, long, short

STRIP = {"strip": True}
# The section; the amount at 73 days, a fifth of a year; the yearly rate; then the amount in each later row.
PUBLIC = [
    ("canada", {}, "5210", 200, "1", (1000, 2000, 4000, 4000, 4000)),
    ("sovereign", {"issuer": "United States"}, "5210", 200, "1", (1000, 2000, 4000, 4000, 4000)),
    ("sovereign", {"issuer": "U.K.", "rating": "AA"}, "5210", 200, "1", (1000, 2000, 4000, 4000, 4000)),
    ("sovereign", {"rating": "Aaa"}, "5210", 200, "1", (1000, 2000, 4000, 4000, 4000)),
    ("province", {}, "5210", 400, "2", (3000, 4000, 5000, 5000, 5000)),
    ("other_public", {"issuer": "IBRD"}, "5210", 400, "2", (3000, 4000, 5000, 5000, 5000)),
    ("municipality", {}, "5210", 600, "3", (5000, 5000, 5000, 5000, 5000)),
    ("canada", STRIP, "5211", 300, "1.5", (1500, 3000, 6000, 6000, 12000)),
    ("province", STRIP, "5211", 600, "3", (4500, 6000, 7500, 7500, 15000)),
    ("municipality", STRIP, "5211", 900, "4.5", (7500, 7500, 7500, 7500, 15000)),
    ("other_public", {}, "5214", 10000, None, (10000,) * 5),
    ("sovereign", {"rating": "AA+"}, "5214", 10000, None, (10000,) * 5),
    ("other_public", STRIP, "5214", 15000, None, (15000, 15000, 15000, 15000, 30000)),
]
COMMERCIAL = [
    ("corporate", {}, "5220", 600, "3", (6000, 7000, 10000, 10000, 10000)),
    ("bank", {}, "5222", 400, "2", (6000, 7000, 10000, 10000, 10000)),
    ("corporate", {"debt_form": "convertible"}, "5221", 600, "3", (6000, 7000, 10000, 10000, 10000)),
    ("corporate", STRIP, "5223", 900, "4.5", (9000, 10500, 15000, 15000, 30000)),
    ("bank", STRIP, "5223", 900, "4.5", (9000, 10500, 15000, 15000, 30000)),
]


@pytest.mark.parametrize(("issuer", "facts", "section", "early", "yearly", "rows"), PUBLIC + COMMERCIAL)
def test_each_row_and_both_sides_of_each_edge(issuer, facts, section, early, yearly, rows):
    def margin(maturity):
        security = bond(issuer, maturity, **facts)
        article, _, amount = only_line(CLIENT, long(security), rulebook="ciro")
        assert article == section
        assert only_line(FIRM, short(security)) == expect("7204", amount)
        return amount

    # A government's row starts on the anniversary, and a company's on the day after it.
    first_day = int(issuer in ("corporate", "bank"))
    last_of_the_first_row = round(D(yearly) * 1000 * (364 + first_day) / 365, 2) if yearly else early
    assert margin(due(0, 73)) == early
    assert [margin(due(years, first_day)) for years in (1, 3, 7, 11, 20)] == list(rows)
    assert [margin(due(years, first_day - 1)) for years in (1, 3, 7, 11, 20)] == [last_of_the_first_row, *rows[:-1]]


def form(issuer_type, name, price, maturity=5, **facts):
    return bond(issuer_type, maturity, price, debt_form=name, **facts)


CASES = {
    "a low price and a low rating": (bond("corporate", 2, 50, rating="B+"), "5220", 25000),
    "a cent above half of par": (bond("corporate", 2, "50.01", rating="CCC"), "5220", "3000.60"),
    "a low price alone": (bond("corporate", 2, 40, rating="BB (low)"), "5220", 2400),
    "one low rating of two": (bond("corporate", 2, 40, rating="BB- / B1"), "5220", 20000),
    "low within a year": (bond("bank", due(0, 73), 40, rating="Caa1"), "5222", 20000),
    "a government is never low": (bond("province", 2, 40, rating="CCC"), "5210", 1200),
    "a low strip": (bond("corporate", 2, 70, rating="B", strip=True), "5223", 35000),
    "a floater under par: half of 4 % of par": (form("province", "floating", 98), "5212", 2000),
    "a floater above par: and 4 % of 3,000": (form("province", "floating", 103), "5212", 2120),
    "another issuer's floater": (form("other_public", "floating", 100), "5214", 10000),
    "a company's floater: 3,500 and 7 % of 3,000": (form("corporate", "floating", 103), "5225", 3710),
    "mortgages, Canada: 2.5 %": (form("canada", "mortgage_backed", 100), "5213", 2500),
    "mortgages, another issuer: 12.5 %": (form("other_public", "mortgage_backed", 100), "5213", 12500),
    "mortgages, a company: 8.75 %": (form("corporate", "mortgage_backed", 100), "5227", 8750),
    "mortgages, a bank: 1.25 × 400": (form("bank", "mortgage_backed", 100, due(0, 73)), "5227", 500),
    "a convertible above par: 7,000 + 20,000": (form("corporate", "convertible", 120), "5221", 27000),
    "the same within a year: 600 + 20,000": (form("corporate", "convertible", 120, due(0, 73)), "5221", 20600),
    "a convertible under par": (form("corporate", "convertible", 90), "5221", 6300),
    "the same within a year, on par": (form("corporate", "convertible", 90, due(0, 73)), "5221", 600),
    "a low convertible": (form("corporate", "convertible", 40, rating="B"), "5221", 20000),
    "an income bond that pays": (form("corporate", "income_paying", 80), "5226", 8000),
    "another income bond": (form("corporate", "income", 80), "5226", 40000),
    "in default, past its maturity": (form("sovereign", "in_default", 60, due(-1)), "5230", 30000),
    "rated D": (bond("corporate", 2, 60, rating="D"), "5230", 30000),
    "an entered rate under the table's": (bond("corporate", 2, rate="0.01"), "5220", 6000),
    "an entered rate above it": (bond("corporate", 2, rate="0.09"), "5220", 9000),
    "an entered rate under even a Canada's": (bond(None, 9, rate="0.01"), "5210", 4000),
}


@pytest.mark.parametrize(("security", "section", "amount"), CASES.values(), ids=CASES)
def test_each_form(security, section, amount):
    assert only_line(CLIENT, long(security), rulebook="ciro") == expect(section, amount)


@pytest.mark.parametrize(
    ("security", "amount", "words"),
    [
        (bond(None, 2), 1000, "taken as the Government of Canada's"),
        (bond("sovereign", 2), 10000, "neither an issuer nor a rating"),
        (bond("corporate", 2, 40), 2400, "has no rating"),
        (bond("corporate", 2, 40, rate="0.10"), 4000, "has no rating"),
        (bond("corporate", 2, 70, rate="0.20", rating="B", strip=True), 14000, "It needs more"),
        (bond("corporate", 2, 70, rating="B", strip=True), 35000, "strip with a low rating"),
        (form("corporate", "convertible", 100), 7000, "without regard to its shares"),
    ],
)
def test_what_is_assumed_is_noted(security, amount, words):
    found = result(CLIENT, long(security), rulebook="ciro")
    assert (found.requirement, [words in str(note) for note in found.notes]) == (amount, [True])


@pytest.mark.parametrize(
    "security",
    [form("corporate", "convertible", 60, strip=True), bond("corporate", None), bond("corporate", due(0, -1))],
)
def test_with_no_rate_in_the_tables_the_account_is_incomplete(security):
    assert "no margin rate" in str(result(CLIENT, long(security)).gaps[0])


def test_the_surcharge_adds_half_except_in_default():
    surcharged = RULEBOOKS["ciro"].with_parameters({"debt_surcharge": D("0.5")})
    assert required(FIRM, long(bond("province", 5)), rulebook=surcharged) == 6000
    assert required(FIRM, long(form("corporate", "in_default", 100)), rulebook=surcharged) == 50000


def test_a_rate_entered_for_futures_is_not_raised_to_the_bonds():
    assert required(FIRM, future(1, bond("canada", 9, rate="0.02"), 100, None, unit=1000)) == 2000


def test_the_terms_are_stored():
    account = result(
        CLIENT, long(form("bank", "floating", 99, issuer="Z", rating="A")), gross_margin_exempt=True
    ).account
    assert account_from_json(account_to_json(account)) == account


@pytest.mark.parametrize(
    ("grade", "ratings"),
    [
        (Grade.AAA, "AAA|Aaa|AAA (sf)"),
        (Grade.AA, "AA-|Aa3|AA (high)|AAL"),
        (Grade.A, "A|A-|A3|A (low)|A (faible)|A+ *-|R-1 (middle)|P-1|F1+|A-1+|S&P: A"),
        (Grade.BBB, "BBB+|Baa1|BBB (high)|A-2|R-2 (high)"),
        (Grade.BB, "BB-|Ba3|BB (low)"),
        (Grade.B, "B+|B1|B (high)|b"),
        (Grade.C, "CCC+|Caa2|Ca|CC|C"),
        (Grade.D, "D|SD|RD"),
    ],
)
def test_any_agencys_letters(grade, ratings):
    assert {grades(each) for each in ratings.split("|")} == {(grade,)}


def test_no_rating_is_not_an_unreadable_one():
    assert [grades(each) for each in ("", "NR", "n/a", "Buy", "AAAA")] == [(), (), (), None, None]
