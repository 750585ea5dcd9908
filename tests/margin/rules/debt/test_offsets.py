"""Sections 5611 to 5631 and 5671. Unless a case says otherwise, each leg is worth $100,000."""

from dataclasses import replace
from decimal import Decimal as D
from fractions import Fraction
from math import floor
from random import Random

import pytest

from margin.rules.account import Account
from margin.rules.engine import calculate
from margin.rules.instruments import AssetClass, Exchange
from margin.rules.rulebooks import RULEBOOKS
from tests.margin.rules import brute_force
from tests.margin.rules.book import BAX, CLIENT, DAY, FIRM, MARCH, USD, expect, future, only_line, required, result
from tests.margin.rules.debt.bonds import bond, due, futures, long, short

# What each is, and its margin at five years.
KINDS = {
    "canada": ("canada", {}),  # 2,000
    "us": ("sovereign", {"issuer": "US"}),  # 2,000
    "uk": ("sovereign", {"issuer": "UK"}),  # 2,000
    "province": ("province", {}),  # 4,000
    "ibrd": ("other_public", {"issuer": "IBRD"}),  # 4,000
    "city A": ("municipality", {"rating": "A"}),  # 5,000
    "city": ("municipality", {"rating": "BBB"}),  # 5,000
    "uk city": ("municipality", {"rating": "A", "issuer": "UK"}),  # 5,000
    "agency": ("other_public", {"rating": "AAA"}),  # 10,000
    "canada strip": ("canada", {"strip": True}),  # 3,000
    "us strip": ("sovereign", {"issuer": "US", "strip": True}),  # 3,000
    "uk strip": ("sovereign", {"issuer": "UK", "strip": True}),  # 3,000
    "province strip": ("province", {"strip": True}),  # 6,000
    "mortgages": ("canada", {"debt_form": "mortgage_backed"}),  # 2,500
    "acme": ("corporate", {"rating": "A", "issuer": "Acme"}),  # 7,000
    "zenith": ("corporate", {"rating": "AA", "issuer": "Zenith"}),  # 7,000
    "acme strip": ("corporate", {"rating": "A", "issuer": "Acme", "strip": True}),  # 10,500
    "weak": ("corporate", {"rating": "BBB", "issuer": "Weak"}),  # 7,000
    "convertible": ("corporate", {"rating": "A", "issuer": "Acme", "debt_form": "convertible"}),  # 7,000
    "defaulted": ("province", {"debt_form": "in_default"}),  # 50,000
}
# Every pair that offsets in one band, at five and six years. No other does.
ONE_BAND = {
    **{(name, name): ("5612", 0) for name in ("canada", "us", "uk", "province", "ibrd")},
    ("canada", "province"): ("5614", 2000),
    ("canada", "city A"): ("5614", 2500),
    ("province", "city A"): ("5614", 2500),
    ("canada", "us"): ("5614", 2000),
    ("us", "province"): ("5614", 4000),
    ("canada", "city"): ("5614", 5000),
    ("us", "city"): ("5614", 5000),
    ("us", "city A"): ("5614", 5000),
    ("province", "city"): ("5614", 5000),
    ("canada", "canada strip"): ("5615", 1000),
    ("us", "us strip"): ("5615", 1000),
    ("uk", "uk strip"): ("5615", 1000),
    ("province", "province strip"): ("5615", 2000),
    ("canada", "province strip"): ("5615", 4000),
    ("province", "canada strip"): ("5615", 3500),
    ("canada strip", "canada strip"): ("5615", 0),
    ("province strip", "province strip"): ("5615", 0),
    ("canada strip", "province strip"): ("5615", 4500),
    ("canada", "mortgages"): ("5616", 2500),
    ("acme", "acme"): ("5621", 7000),
    ("zenith", "zenith"): ("5621", 7000),
    ("acme", "acme strip"): ("5623", 10500),
    **{(one, other): ("5631", 7000) for one in ("canada", "us", "province") for other in ("acme", "zenith")},
}


def a(name, maturity, price=100, **more):
    issuer, facts = KINDS[name]
    return bond(issuer, maturity, price, **facts, **more)


def offsets(holdings, account_type=FIRM, rulebook="ciro", **facts):
    """The article and the amount of each account that is one offset."""
    accounts = [Account("A", account_type, held, **facts) for held in holdings.values()]
    results = zip(holdings, calculate(accounts, RULEBOOKS[rulebook], DAY), strict=True)
    return {key: (each.lines[0].article, each.requirement) for key, each in results if len(each.lines) == 1}


def every_pair(years):
    return {(one, other): (long(a(one, 5)), short(a(other, years))) for one in KINDS for other in KINDS}


@pytest.mark.parametrize("account_type", [CLIENT, FIRM])
def test_every_pair_in_one_band(account_type):
    wanted = ONE_BAND | {pair[::-1]: line for pair, line in ONE_BAND.items()}
    assert offsets(every_pair(6), account_type) == wanted
    assert offsets(every_pair(6), account_type, "bourse-2004") == {pair: ("7204", wanted[pair][1]) for pair in wanted}


def test_every_pair_across_bands():
    """At nine years, a Canada needs 4,000 and a province 5,000."""
    assert offsets(every_pair(9)) == {
        ("canada", "canada"): ("5613", 2000),
        ("province", "canada"): ("5613", 2000),
        ("canada", "province"): ("5613", 2500),
        ("province", "province"): ("5613", 2500),
    }


@pytest.mark.parametrize("side", [1, -1])
def test_every_issuer_against_futures(side):
    """The futures need 3,000."""

    def against(years):
        return {name: (long(a(name, 5), 1000 * side), futures(-side, years)) for name in KINDS}

    assert offsets(against(9)) == {"canada": ("5618", 1500), "province": ("5618", 2000)}
    in_one_band = {
        "canada": ("5617", 0),
        "province": ("5618", 2000),
        "city A": ("5618", 2500),
        "acme": ("5624", 7000),
        "zenith": ("5624", 7000),
    }
    assert offsets(against(6)) == offsets(against(6), CLIENT, gross_margin_exempt=True) == in_one_band
    assert offsets(against(6), CLIENT) == {}
    assert offsets(against(6), CLIENT, "bourse-2006") == {name: ("9323", line[1]) for name, line in in_one_band.items()}


BILL = replace(a("canada", due(0, 73)), asset_class=AssetClass.TREASURY_BILL)
ACCEPTANCE = bond("bank", due(0, 73), 99, rating="R-1 (high)", debt_form="acceptance")
CASES = {
    "a bill and a bond within a year: 800 − 200": ([long(BILL), short(a("canada", due(0, 292)))], "5611", 600),
    "a band starts at one year": ([long(a("canada", due(1))), short(a("canada", 2))], "5612", 0),
    "the day before, it is another": ([long(a("canada", due(1, -1))), short(a("canada", 2))], "5613", 500),
    "the fourth band ends before 11 years": ([long(a("canada", due(11, -1))), short(a("canada", 7))], "5612", 0),
    "the fifth starts at 11": ([long(a("canada", due(11))), short(a("canada", 7))], "5613", 2000),
    "and has no end": ([long(a("canada", due(11))), short(a("canada", 40))], "5612", 0),
    "a company's band ends at 7": ([long(a("acme", due(7))), short(a("canada", 5))], "5631", 7000),
    "values match, not face amounts": ([long(a("canada", 5)), short(a("canada", 6, 125), 800)], "5612", 0),
    "strips either side of 20 years": ([long(a("canada strip", 25)), short(a("canada strip", 12))], "5615", 6000),
    "a strip that needs less than the bond": (
        [short(a("canada strip", due(0, 73))), long(a("canada", due(0, 292)))],
        "5615",
        0,
    ),
    "mortgages under par": ([long(a("mortgages", 5, 80), 1250), short(a("canada", 6))], "5616", 500),
    "a long strip's 30 % stops at 20 %": ([long(a("acme strip", 25)), short(a("acme", 25))], "5623", 20000),
    "acceptances of $990,000 and BAX at 96": (
        [long(ACCEPTANCE, 10_000), future(-1, BAX, 96, 500, MARCH, unit=2500)],
        "5622",
        0,
    ),
    "futures on the same bond": ([long(a("canada", 5)), future(-1, a("canada", 5), 103, 900, unit=1000)], "5671", 0),
}


@pytest.mark.parametrize(("positions", "section", "amount"), CASES.values(), ids=CASES)
def test_each_edge(positions, section, amount):
    assert only_line(FIRM, *positions, rulebook="ciro") == expect(section, amount)


def test_what_is_left_of_the_larger_value_is_margined():
    """101,370 against 99,840, and 2 % of the difference."""
    found = result(FIRM, long(a("canada", 5, "101.37")), short(a("canada", 6, "99.84")), rulebook="ciro")
    assert [(line.article, line.requirement) for line in found.lines] == [("5612", 0), ("5210", D("30.60"))]
    assert [leg.quantity for leg in found.lines[0].legs] == [D("984.906777"), -1000]


def test_futures_serve_in_whole_contracts_against_one_issue_or_several():
    assert required(FIRM, long(a("canada", 9), 10_000), futures(-10, price=110), rulebook="ciro") == 400 + 3000
    assert required(FIRM, long(a("canada", 8), 400), long(a("canada", 9), 600), futures(-1), rulebook="ciro") == 0
    assert required(FIRM, long(a("canada", 9, "99.9999999999")), futures(-1), rulebook="ciro") == 4000 + 3000


def test_other_currencies_and_other_exchanges_do_not_offset():
    def articles(*positions):
        return {line.article for line in result(FIRM, *positions, rulebook="ciro").lines if not line.currency}

    abroad = futures(-1)
    abroad = replace(abroad, instrument=replace(abroad.instrument, exchange=Exchange.CME))
    assert articles(long(a("canada", 5, currency=USD)), short(a("canada", 6))) == {"5210"}
    assert articles(long(a("canada", 9)), abroad) == {"5210", "5790"}


@pytest.mark.parametrize(
    ("account_type", "positions", "amount", "words"),
    [
        (CLIENT, [long(a("canada", 9)), futures(-1)], 7000, "gross customer margining"),
        (FIRM, [long(bond(None, 9, rate="0.10")), futures(-1)], 13000, "no type of issuer"),
        (FIRM, [long(bond("corporate", 9)), futures(-1)], 13000, "no credit rating"),
        (FIRM, [long(a("canada", 9), 1100), futures(-1, price=112)], 4400 + 3000, "whole contracts"),
        (FIRM, [long(a("canada", 9)), futures(-1, None)], 2000, "has no maturity"),
        (FIRM, [long(bond("corporate", 9, rating="A")), short(a("acme", 9))], 20000, "no issuer's name"),
    ],
)
def test_an_offset_that_lacks_a_fact_is_noted(account_type, positions, amount, words):
    found = result(account_type, *positions, rulebook="ciro")
    assert (found.requirement, [words in str(note) for note in found.notes]) == (amount, [True])


def random_account(random):
    names = [name for name in KINDS if not name.startswith(("uk", "ibrd", "agency", "convertible", "defaulted"))]
    maturities = random.choice([[due(0, 40), due(0, 300), due(1)], [5, 6, due(7)], [9, due(11), 12, 25]])
    held = [
        long(
            a(random.choice(names + ["canada", "province"] * 2), random.choice(maturities), price),
            random.choice([-1, 1]) * random.randint(300, 2500),
        )
        for price in (D(random.randint(9000, 11000)) / 100 for _ in range(random.randint(2, 6)))
    ]
    for years in random.sample([5, 9, 25], random.randint(0, 2)):
        held.append(futures(random.choice([-2, -1, 1, 2]), years, D(random.randint(9500, 12000)) / 100, spread=80))
    return Account("A", random.choice([CLIENT, FIRM]), tuple(held), gross_margin_exempt=random.random() < 0.5)


@pytest.mark.parametrize("rulebook", ["ciro", "bourse-2006"])
def test_the_requirement_is_the_least_over_every_pairing(rulebook):
    random = Random(f"debt {rulebook}")
    accounts = [random_account(random) for _ in range(200)]
    results = calculate(accounts, RULEBOOKS[rulebook], DAY)
    for account, found in zip(accounts, results, strict=True):
        least, _ = brute_force.totals(account, rulebook)
        assert found.requirement * 100 == floor(least * 100 + Fraction(1, 2))
        assert sum(line.requirement for line in found.lines) == found.requirement
    if rulebook == "ciro":
        used = {line.article for found in results for line in found.lines}
        assert used >= {"5611", "5612", "5613", "5614", "5615", "5616", "5617", "5618", "5621", "5623", "5624", "5631"}
