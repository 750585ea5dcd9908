"""Futures between two foreign currencies. Eight contracts are €1,000,000 for US$1,250,000: $1,500,000 a leg.

Due in 73 days, the euros bear 2 % + 0.6 %, or $39,000, and the US dollars 3 % + 0.2 %, or $48,000.
"""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal as D

import pytest

from margin.changes.parts import Part
from margin.changes.positions import identity
from margin.changes.quotes import Quotes
from margin.house.raising import Raiser
from margin.rules.account import Account, Counterparty, Position
from margin.rules.instruments import ExchangeMargins, Future
from margin.rules.pricing.valuation import PricingRates
from margin.rules.rule import Setting
from margin.rules.rulebooks import RULEBOOKS
from margin.rules.scan.assumptions import Method
from margin.rules.scan.engine import ineligibility
from margin.rules.storage import account_from_json, account_to_json
from margin.studies.shocks import Repricer, Shock
from margin.whatif.payoff import payoffs
from tests.margin.rules.book import CLIENT, DAY, FIRM, USD, hold, number, required, result
from tests.margin.rules.unhedged.test_accounts import EUR
from tests.margin.rules.unhedged.test_netting import netted, share

RULEBOOK = RULEBOOKS["bourse-2006"]


def cross(contracts, margin=None, days=73, price="1.25", against=USD):
    """The exchange's margins are in US dollars."""
    table = margin and ExchangeMargins(D(margin), spread=D(500))
    future = Future(EUR, DAY + timedelta(days), D(125_000), number(price), margins=table, against=against)
    return Position(future, D(contracts))


# What is held; then a firm's margin, a firm's under the alternative method, and a client's.
CASES = {
    "the exchange asks less: 8 × 3,000 × 1.2": ([cross(8, 3000)], 87_000, 28_800, 28_800),
    "it asks more than the greater leg": ([cross(-8, 6000)], 87_000, 48_000, 57_600),
    "not in its table: for a client, the higher spot rate": ([cross(8)], 87_000, 48_000, 45_000),
    "rows of one month net": ([cross(11), cross(-3)], 87_000, 48_000, 45_000),
    "even beyond two years": ([cross(8, days=1095), cross(-8, days=1095)], 0, 0, 0),
    "two months: 0.6 % and 0.2 % a leg, or 8 × 500 × 1.2": ([cross(8, 3000), cross(-8, 3000, 146)], 12_000, 4800, 4800),
    "US dollars hedge its leg, under paragraph 2 alone": (
        [cross(8, 3000), hold(1_250_000, USD)],
        39_000 + 3000,
        28_800 + 45_000,
        28_800 + 45_000,
    ),
}


@pytest.mark.parametrize(("positions", "firm", "elected", "client"), CASES.values(), ids=CASES)
def test_a_future_between_two_foreign_currencies(positions, firm, elected, client):
    assert required(FIRM, *positions) == firm
    assert required(FIRM, *positions, alternative_method=True) == elected
    assert required(CLIENT, *positions) == client


def test_its_line_cites_the_paragraph_that_applies():
    lines = [result(FIRM, cross(8, margin), alternative_method=True).lines for margin in (3000, 6000)]
    assert [line.article for (line,) in lines] == ["7210 3) A)", "7210 3) C)"]
    assert lines[0][0].to_json()["legs"][0]["currency"] == "USD"


def test_it_adds_nothing_to_equity_and_an_exempt_client_owes_nothing():
    found = result(CLIENT, cross(8, 3000, price="1.30"), counterparty=Counterparty.REGULATED_ENTITY)
    assert (found.requirement, found.equity) == (0, 0)


@pytest.mark.parametrize(
    ("held", "cause"),
    [
        (cross(8, price=None), "There is no price for the EUR/USD futures"),
        (cross(8, price="125"), "too far from the spot rate"),
        (cross(8, 3000, against=replace(USD, price=None)), "There is no price for USD"),
    ],
)
def test_a_missing_or_mistyped_price_is_a_gap(held, cause):
    assert all(cause in str(*result(kind, held).gaps) for kind in (CLIENT, FIRM))


def test_elected_futures_stay_with_their_account():
    """Apart they come under 3) C). Together they would form spreads under 3) A), which the exchange does not see."""
    books = [share([held], alternative_method=True) for held in (cross(8, 6000), cross(-8, 6000, 146))]
    assert netted(*books) == {}


def test_it_is_stored_whole_and_closes_an_account_to_a_scan():
    account = Account("A", FIRM, (cross(8, 3000),))
    assert account_from_json(account_to_json(account)) == account
    assert ineligibility(account, Method.SPAN)


@pytest.mark.parametrize(("moves", "gain"), [({"EUR": "10"}, 150_000), ({"USD": "25"}, -375_000)])
def test_a_shock_moves_each_leg(moves, gain):
    repricer = Repricer([Account("A", FIRM, (cross(8),))], DAY, RULEBOOK, PricingRates())
    assert repricer.under(Shock.from_json({"moves": moves}))[0].account.cash == gain


def test_a_house_rate_reaches_the_other_currency():
    raised = Raiser({"USD": D("0.05")}, Setting(DAY, RULEBOOK)).account(Account("A", FIRM, (cross(8),)))
    assert required(FIRM, *raised.positions) == 39_000 + 78_000


def test_its_payoff_holds_the_other_currency_still():
    (payoff,) = payoffs([], [cross(8)], [])
    assert [payoff.after.at(D(price)) for price in ("1.5", "1.6")] == [0, 100_000]


def test_once_closed_it_follows_the_rate_between_its_currencies():
    later = Quotes(Account("A", FIRM, (hold(1, USD, price=D("1.5")),)))
    (moved,) = later.applied_to(Account("A", FIRM, (cross(8, price="1.26"),)), Part.PRICES).positions
    assert moved.instrument.price == D("1.01")
    assert identity(moved.instrument) != identity(cross(8, against=None).instrument)
