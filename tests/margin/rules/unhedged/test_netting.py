"""A firm's net position across its own accounts. A million US dollars bear $36,000 of spot risk."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal as D
from random import Random

import pytest

from margin.rules.account import Position
from margin.rules.instruments import AssetClass, Forward, Holding, Underlying
from margin.rules.netting import UNKNOWN, Contribution, net_across
from margin.rules.rulebooks import RULEBOOKS
from tests.margin.rules.book import CLIENT, DAY, FIRM, USD, XYZ, call, future, hold, required, result

MILLION = 1_000_000
EUR = Underlying("EUR", AssetClass.CURRENCY, D("1.5"), D("0.03"), group=2, listed_future=True)
ABROAD = replace(XYZ, currency=USD)


def owed(amount, days, currency=USD):
    return Position(Holding(currency, DAY + timedelta(days)), D(amount))


def share(positions, kind=FIRM, **facts):
    found = result(kind, *positions, **facts)
    made = Contribution.of(found.account, [line.to_json() for line in found.lines] if found.complete else None)
    return made and Contribution.from_json(made.to_json())


def netted(*shares):
    found = net_across(shares, RULEBOOKS["bourse-2006"], DAY)
    assert all(sum(line.requirement for line in each.lines) == (each.together or 0) for each in found)
    return {each.currency: (each.apart, each.together) for each in found}


CASES = {
    "opposite positions": ([hold(MILLION, USD)], [hold(-400_000, USD)], {"USD": (50_400, 21_600)}),
    "positions on one side": ([hold(1001.25, USD)], [hold(1001.25, USD)], {}),
    "two currencies": ([hold(MILLION, USD)], [hold(-MILLION, EUR)], {}),
    "term risk nets too": ([owed(MILLION, 365)], [owed(-MILLION, 73)], {"USD": (86_400, 9600)}),
    "but not beyond two years": ([owed(MILLION, 1095)], [owed(-MILLION, 1095)], {"USD": (144_000, 36_000)}),
    "shares and their financing": ([hold(1000, ABROAD)], [hold(-50_000, USD)], {"USD": (3600, 0)}),
    "what covers a call hedges nothing else": (
        [hold(10_000, USD), call(-1, USD, 118, 2.50)],
        [hold(-10_000, USD)],
        {},
    ),
    "the rest of it does": (
        [hold(14_000, USD), call(-1, USD, 118, 2.50)],
        [hold(-10_000, USD)],
        {"USD": (144 + 360, 216)},
    ),
    "an incomplete account may offset its currencies, and no other": (
        [hold(MILLION, USD), hold(MILLION, EUR)],
        [hold(1, USD), hold(1, XYZ, price=None)],
        {"USD": (36_000, None)},
    ),
}


@pytest.mark.parametrize(("first", "second", "expected"), CASES.values(), ids=CASES)
def test_a_firms_accounts_have_one_net_position(first, second, expected):
    assert netted(share(first), share(second)) == expected


def test_an_account_of_which_nothing_is_known_may_offset_anything():
    assert netted(share([hold(MILLION, EUR)]), UNKNOWN) == {"EUR": (45_000, None)}


def test_clients_and_third_parties_have_no_share():
    assert share([hold(1, USD)], CLIENT) is share([hold(1, USD)], third_party=True) is share([hold(1, XYZ)]) is None


def test_under_the_alternative_method_forwards_join_across_accounts_and_futures_do_not():
    dollar = replace(USD, listed_future=True)

    def book(sign):
        cross = Position(Forward(EUR, DAY + timedelta(73), D("1.25"), dollar), D(sign * MILLION))
        return share([cross, future(sign, dollar, "1.2", 2000, unit=100_000)], alternative_method=True)

    assert netted(book(1), book(-1)) == {"EUR": (2 * 54_000, 0)}


def test_how_a_firm_splits_its_currency_among_accounts_does_not_change_its_margin():
    random = Random(7210)
    for _ in range(25):
        books = [
            [
                owed(
                    random.randint(-9, 9) * 100_000 or 1,
                    random.choice([0, 30, 700, 800, 1500]),
                    random.choice([USD, EUR]),
                )
                for _ in range(random.randint(1, 3))
            ]
            for _ in range(3)
        ]
        saving = sum(apart - together for apart, together in netted(*map(share, books)).values())
        whole = required(FIRM, *(position for book in books for position in book))
        assert abs(sum(required(FIRM, *book) for book in books) - saving - whole) <= D("0.05")
