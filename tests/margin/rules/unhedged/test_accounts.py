"""Article 7210 through the whole engine: options priced abroad, exchanges, and accounts kept in another currency."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal as D

import pytest

from margin.rules.account import Counterparty, Cover, Position
from margin.rules.instruments import AssetClass, Exchange, Forward, Underlying, Warrant
from margin.rules.scan.assumptions import Method
from margin.rules.scan.engine import ineligibility
from tests.margin.rules.book import CLIENT, DAY, FIRM, MARCH, USD, XYZ, call, future, hold, required, result

# A contract is worth US$5,000, or $6,000. Its normal margin is $1,800.
ABROAD = replace(XYZ, currency=USD)
EUR = Underlying("EUR", AssetClass.CURRENCY, D("1.5"), D("0.02"), group=2)
NOK = Underlying("NOK", AssetClass.CURRENCY, D("0.2"), D("0.07"), group=3)


def forward(amount, rate, currency=USD):
    return Position(Forward(currency, DAY + timedelta(73), D(rate)), D(amount))


FOREIGN_SERIES = {
    "a deep call has loan value: 60 + 1,800, and 3 % of 2,460": ([call(1, ABROAD, 30, 20.50)], "1933.80"),
    "a loan in its currency hedges it": ([call(1, ABROAD, 30, 20.50), hold(-2050, USD)], "1860"),
    "a call that is paid in full bears no more": ([call(1, ABROAD, 55, 1)], "120"),
    "nor can 1,800 and 3 % exceed a value of 1,812": ([call(1, ABROAD, "34.9", "15.1")], "1812"),
    "a short call offsets its premium: 15 % of 6,000": ([call(-1, ABROAD, 50, 2.50), hold(250, USD)], "900"),
    "and its shares: 1,800 − 600, and 3 % of 5,280": ([call(-1, ABROAD, 45, 6), hold(100, ABROAD)], "1358.40"),
    "a covered call has no value: 3 % of 720": ([call(-1, ABROAD, 45, 6, cover=Cover.ESCROW), hold(600, USD)], "21.60"),
    "rows of a series net first": ([call(1, ABROAD, 55, 1), call(-1, ABROAD, 55, 1), hold(100, USD)], "3.60"),
    "a warrant that is paid in full bears no more": (
        [Position(Warrant(ABROAD, D(48), MARCH, D(2), D(4)), D(100))],
        "480",
    ),
}


@pytest.mark.parametrize(("positions", "expected"), FOREIGN_SERIES.values(), ids=FOREIGN_SERIES)
def test_an_option_priced_abroad_is_in_a_firms_net_position(positions, expected):
    assert required(FIRM, *positions) == D(expected)


def test_a_clients_option_priced_abroad_bears_its_own_margin_alone():
    found = result(CLIENT, call(1, ABROAD, 30, 20.50))
    assert (found.requirement, found.equity) == (1860, 2460)


def test_the_currencys_rate_is_needed_only_where_it_counts():
    unrated = replace(XYZ, currency=replace(USD, margin_rate=None))
    assert required(FIRM, call(1, unrated, 55, 1)) == 120
    assert required(CLIENT, call(1, unrated, 30, 20.50)) == 1860
    assert [str(gap) for gap in result(FIRM, call(1, unrated, 30, 20.50)).gaps] == ["There is no margin rate for USD."]


def currency_future(exchange):
    held = future(-1, USD, "1.2", 2000, DAY + timedelta(73), unit=100_000)
    return replace(held, instrument=replace(held.instrument, exchange=exchange))


@pytest.mark.parametrize("exchange", Exchange)
def test_only_a_recognized_exchanges_futures_are_spared_its_margin(exchange):
    term_risk, margin = 240, 2000 if exchange is Exchange.UNRECOGNIZED else 0
    assert required(FIRM, currency_future(exchange), hold(100_000, USD)) == term_risk + margin


def test_the_alternative_method_needs_a_future_on_a_recognized_exchange():
    assert required(FIRM, currency_future(Exchange.CME), alternative_method=True) == 2000
    assert required(FIRM, currency_future(Exchange.UNRECOGNIZED), alternative_method=True) == 3600 + 240 + 2000


def test_futures_of_another_exchange_close_an_account_to_a_scan():
    assert not ineligibility(result(FIRM, currency_future(Exchange.BOURSE)).account, Method.SPAN)
    assert ineligibility(result(FIRM, currency_future(Exchange.CME)).account, Method.SPAN)


LOW = {"asset_class": AssetClass.INDEX_UNIT, "margin_rate": D("0.01")}
IN_US_DOLLARS = {
    "its own currency bears nothing": ([hold(10_000, USD)], 0, "0"),
    "nor do securities in it: 1 % of 6,000": ([hold(100, ABROAD, **LOW), hold(-2000, USD)], 0, "60"),
    "Canadian cash bears 3 %": ([], -5000, "150"),
    "a Canadian security: 1 % and 3 % of 5,000": ([hold(100, XYZ, **LOW)], 0, "200"),
    "which a Canadian loan hedges": ([hold(100, XYZ, **LOW)], -5000, "50"),
    "unless its own rate is the higher: 1,500 + 150": ([hold(100, XYZ)], -5000, "1650"),
    "a forward's Canadian leg: 3.2 % of 12,500": ([forward(10_000, "1.25")], 0, "400"),
    "euros take the dollar's higher rate: 3 % of 15,000": ([hold(10_000, EUR)], 0, "450"),
    "kroner keep their own: 7 % of 2,000": ([hold(10_000, NOK)], 0, "140"),
    "both legs are foreign: 3.6 % and 3.2 % of 15,000": ([forward(10_000, "1.5", EUR)], 0, "1020"),
    "its dollars still cover a call: 360 − 200": ([call(-1, USD, 118, 2.50), hold(10_000, USD)], 0, "160"),
}


@pytest.mark.parametrize(("positions", "cash", "expected"), IN_US_DOLLARS.values(), ids=IN_US_DOLLARS)
def test_an_account_kept_in_another_currency(positions, cash, expected):
    found = result(CLIENT, *positions, cash=cash, base_currency=USD)
    assert found.requirement == D(expected)
    assert found.equity == result(CLIENT, *positions, cash=cash).equity
    assert "CAD" not in {line.currency for line in found.lines}


def test_a_base_currency_changes_nothing_for_a_firm_or_an_exempt_client():
    assert required(FIRM, hold(10_000, USD), cash=5000, base_currency=USD) == 360
    assert required(CLIENT, cash=5000, base_currency=USD, counterparty=Counterparty.REGULATED_ENTITY) == 0


def test_a_base_currency_without_a_rate_is_a_gap():
    found = result(CLIENT, cash=5000, base_currency=replace(USD, margin_rate=None))
    assert [str(gap) for gap in found.gaps] == ["There is no margin rate for USD."]
