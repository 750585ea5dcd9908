"""Article 7210, case by case. Each figure is worked out beside it."""

from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

import pytest

from margin.rules.account import Account, AccountType, Counterparty, Position
from margin.rules.instruments import (
    AssetClass,
    Basket,
    ExchangeMargins,
    Forward,
    Future,
    Holding,
    Option,
    Right,
    Underlying,
)
from margin.rules.results import IncompleteError, to_cents
from margin.rules.rulebook import Rulebook
from margin.rules.unhedged import CIRO_PARAMETERS, PARAMETERS, TERMS, assess, group_parameters
from margin.rules.unhedged.concentration import concentrations
from rates.groups.tables import AFTER_AMENDMENT

D = Decimal
FRIDAY = date(2005, 10, 21)
BOURSE, CIRO = (Rulebook("test", "", {p.name: p for p in each}) for each in (PARAMETERS, CIRO_PARAMETERS))
USD = Underlying("USD", AssetClass.CURRENCY, D("1.2"), D("0.023"), group=1, listed_future=True)
EUR = Underlying("EUR", AssetClass.CURRENCY, D("1.5"), D("0.03"), group=2, listed_future=True)
JPY = Underlying("JPY", AssetClass.CURRENCY, D("0.01"), D("0.04"), group=2, listed_future=True)
BRL = Underlying("BRL", AssetClass.CURRENCY, D("0.5"), D("0.25"), group=4)
MILLION = 1_000_000


def due(days):
    return FRIDAY + timedelta(days)


def money(amount, days=None, currency=USD, **more):
    return Position(Holding(currency, None if days is None else due(days), **more), D(amount))


def forward(amount, days, rate=None, currency=USD, against=None):
    return Position(Forward(currency, due(days), rate and D(rate), against), D(amount))


def future(contracts, days=73, margins=None, currency=USD, price=None):
    return Position(Future(currency, due(days), D(100_000), price and D(price), margins=margins), D(contracts))


def security(value, rate, currency=USD, days=None):
    share = Underlying("X", AssetClass.EQUITY, D(10), D(rate), currency=currency, maturity=days and due(days))
    return Position(Holding(share), D(value) / 10)


def exposure(*positions, kind="firm", rulebook=BOURSE, day=FRIDAY, **more):
    account = Account("A", AccountType(kind), positions, **more)
    return assess(account, rulebook, day, own_rate=lambda underlying: underlying.margin_rate)


def margin(*positions, paired=None, **more):
    lines = exposure(*positions, **more).lines(paired)
    for line in lines:
        assert line.currency
        assert line.terms.keys() <= TERMS.keys()
        arithmetic = line.formula.format_map({code: f"D('{value}')" for code, value in line.terms.items()})
        assert abs(eval(arithmetic.replace("×", "*").replace("−", "-")) - line.requirement) < D("1e-9")
    return to_cents(sum((line.requirement for line in lines), D(0)))


@pytest.mark.parametrize(
    ("positions", "expected"),
    [
        ([money(MILLION)], "27600"),  # 1,200,000 × 2.3 %
        ([money(-MILLION, 3)], "27600"),  # still spot
        ([money(MILLION, -10)], "27600"),  # overdue
        ([money(MILLION, 4)], "27731.51"),  # plus 1 % × 4/365
        ([money(MILLION), money(-MILLION, currency=EUR)], "72600"),  # currencies never net
        ([money(MILLION, 365), money(-MILLION, 73)], "9600"),  # 12,000 − 2,400
        ([money(MILLION, 730), money(-MILLION, 730)], "0"),  # two years exactly still net
        ([money(MILLION, 731), money(-MILLION, 731)], "24032.88"),  # a day more: the greater side
        ([money(MILLION, 1095), money(-MILLION, 1825)], "48000"),  # 3 %, or 5 % held to 4 %
        ([money(MILLION, 700), money(-MILLION, 880)], "5917.81"),  # 180 days apart: their net
        ([money(MILLION, 700), money(-MILLION, 881)], "51978.08"),  # 181: their sum, 1,581/365 %
        ([money(MILLION, 657), money(-MILLION, 1825)], "60000"),  # 1.8 % + 4 %, capped at 5 %
        ([money(MILLION, 1095, EUR)], "150000"),  # 3 % spot, and 9 % held to 7 %
        ([money(MILLION, 365, BRL)], "187500"),  # 25 % + 12.5 %
        ([money(MILLION), forward(-MILLION, 73)], "2400"),  # a hedge leaves term risk
        ([forward(MILLION, 2), forward(-MILLION, 365)], "12000"),  # a swap
        ([money(MILLION), future(-10)], "2400"),
        ([money(-MILLION), security(MILLION, "0.5")], "0"),  # inventory nets with its financing
        ([forward(MILLION, 73, "1.25", EUR, USD)], "91500"),  # 54,000 on the euros, 37,500 on the dollars
    ],
)
def test_a_firm(positions, expected):
    assert margin(*positions) == D(expected)


def test_a_foreign_basket_is_a_foreign_security():
    index = Underlying("SPX", AssetClass.INDEX, D(1000), D("0.1"), currency=USD)
    assert margin(Position(Basket(index, ()), D(1000))) == 27600


def test_two_years_from_a_leap_day_end_on_the_28th():
    def rules(maturity):
        position = Position(Holding(USD, maturity), D(1))
        return [line.rule for line in exposure(position, day=date(2008, 2, 29)).lines()]

    assert rules(date(2010, 2, 28)) == ["currency_spot", "currency_near"]
    assert rules(date(2010, 3, 1)) == ["currency_spot", "currency_far"]


@pytest.mark.parametrize(
    ("day", "days", "is_spot"),
    [(0, 4, True), (0, 5, False), (3, 5, True), (3, 6, False), (-14, -9, True), (-14, -8, False)],
    ids=["to Tuesday", "to Wednesday", "two days", "three days", "over Thanksgiving", "past it"],
)
def test_ciro_counts_two_business_days(day, days, is_spot):
    assert (margin(money(MILLION, days), rulebook=CIRO, day=due(day)) == 27600) is is_spot


def test_currency_paired_with_options_keeps_only_its_term_risk():
    held = money(25_000, 365)
    assert exposure(held).pairable["USD"][1:] == (25_000, D("0.0276"))
    assert margin(held, paired={"USD": D(20_000)}) == 138 + 300
    assert margin(held, paired={"USD": D(25_000)}) == 300


@pytest.mark.parametrize(
    ("positions", "expected"),
    [
        ([security(1000, "1")], "0"),
        ([security(1000, "0.8", BRL)], "100"),  # 20 % is left, of $500
        ([security(-1000, "0.8", BRL)], "100"),  # sold short
        ([security(1000, "0.8", BRL), money(400, currency=BRL)], "150"),
        ([security(1000, "0.8", BRL), money(-400, currency=BRL)], "60"),
        ([security(1000, "0.8", BRL), money(-1400, currency=BRL)], "50"),  # the net is cash owed
        ([security(1000, "0.6", BRL, days=730)], "200"),  # 25 % spot, and 15 % of the 25 % term
    ],
)
def test_a_security_never_bears_more_than_its_value(positions, expected):
    assert margin(*positions) == D(expected)


def test_non_allowable_assets_are_left_out_only_by_election():
    positions = money(MILLION, non_allowable=True), money(-400_000, non_allowable=True)
    assert margin(*positions) == 16560
    assert margin(*positions, exclude_non_allowable=True) == 11040
    assert margin(*positions, exclude_non_allowable=True, kind="client") == 16560


TABLE = ExchangeMargins(D(2000), hedger=D(1500), spread=D(300))
EUROS_FOR_DOLLARS = forward(MILLION, 73, "1.25", EUR, USD)


@pytest.mark.parametrize(
    ("positions", "expected"),
    [
        ([future(10, margins=TABLE)], "20000"),
        ([future(10, margins=TABLE), money(-MILLION)], "47600"),  # the future no longer hedges the cash
        ([future(10)], "30000"),  # no table: paragraph 2
        ([forward(MILLION, 73)], "30000"),  # against Canadian dollars: paragraph 2
        ([EUROS_FOR_DOLLARS], "54000"),
        ([future(10, currency=replace(EUR, price=D("1.25"), currency=USD), price="1.25")], "54000"),
        # With dollars bought for yen it is one contract, of euros for yen: 1,500,000 × 4.6 %.
        ([EUROS_FOR_DOLLARS, forward(1_250_000, 73, "120", USD, JPY)], "69000"),
        ([EUROS_FOR_DOLLARS, forward(1_250_000, 146, "120", USD, JPY)], "132000"),  # another date
        ([EUROS_FOR_DOLLARS, forward(1_000_000, 73, "120", USD, JPY)], "109200"),  # another amount
        ([EUROS_FOR_DOLLARS, forward(-MILLION, 73, "1.26", EUR, USD)], "300"),  # closed out, for US$10,000
        ([forward(1000, 73, "0.4", BRL, USD)], "149.50"),  # no listed future: 137.50 + 12
    ],
)
def test_the_alternative_method(positions, expected):
    assert margin(*positions, alternative_method=True) == D(expected)


@pytest.mark.parametrize(
    ("positions", "expected"),
    [
        ([money(MILLION)], "27600"),
        ([forward(MILLION, 73)], "30000"),
        ([security(MILLION, "0.3")], "0"),
        ([security(MILLION, "0.023")], "27600"),  # equal is not above
        ([security(MILLION, "0.3"), money(-MILLION)], "27600"),
        ([security(MILLION, "0.01"), money(-MILLION)], "0"),
        ([future(10), money(-MILLION)], "55200"),
        ([future(10), future(-10)], "0"),
        ([future(10, price="120.50")], "27600"),  # however the future is quoted
        ([future(10, margins=TABLE), future(-4, 164, TABLE)], "13200"),  # 6 outright and 4 spreads
    ],
)
def test_a_client_of_no_known_type(positions, expected):
    assert margin(*positions, kind="client") == D(expected)


def test_a_hedger_pays_the_hedgers_margin():
    assert margin(future(2, margins=TABLE), kind="client", hedger=True) == 3000


@pytest.mark.parametrize("counterparty", [each for each in Counterparty if each is not Counterparty.OTHER])
def test_exempt_clients_need_no_cushion(counterparty):
    losing = forward(MILLION, 73, "1.25")
    found = exposure(losing, kind="client", counterparty=counterparty)
    assert margin(losing, kind="client", counterparty=counterparty) == 0
    assert found.equity == -50_000
    assert found.waives_deficiency is (counterparty is Counterparty.ACCEPTABLE_INSTITUTION)
    assert margin(losing, counterparty=counterparty) == 30000  # a firm is never exempt


def test_equity_holds_cash_and_the_gain_on_forwards():
    assert exposure(money(1000), forward(-1000, 73, "1.25"), future(1), security(1000, "0.5")).equity == 1250
    assert exposure(forward(1000, 73, "1.2", EUR, USD)).equity == 1500 - 1440
    assert "no contract rate" in str(exposure(forward(1000, 73)).notes[0])


@pytest.mark.parametrize(
    ("position", "cause"),
    [
        (money(1, currency=replace(USD, price=None)), "no price for USD"),
        (money(1, currency=replace(USD, margin_rate=None)), "no margin rate for USD"),
        (money(1, 30, replace(USD, group=None)), "no currency group"),
        (forward(1, 30, None, EUR, USD), "no rate"),
        (forward(1, 30, "120.50"), "Check its unit"),
        (forward(1, 30, "0.0083", USD, JPY), "Check its unit"),
    ],
)
def test_missing_data_is_never_zero(position, cause):
    with pytest.raises(IncompleteError, match=cause):
        exposure(position)


@pytest.mark.parametrize(
    ("assets", "charges"),
    [(1_250_000, [0, 50_000, 0]), (200_000, [250_000, 300_000, 0])],
    ids=["threshold of 250,000", "below minimum capital"],
)
def test_concentration_is_tested_for_each_currency_outside_group_1(assets, charges):
    margins = {"BRL": D(250_000), "EUR": D(300_000), "USD": D(900_000)}
    found = concentrations(margins, {"BRL": 4, "EUR": 2, "USD": 1}, D(assets), D(250_000), D("0.25"))
    assert [each.charge for each in found] == charges


def test_a_table_in_per_cent_gives_parameters_in_fractions():
    values = group_parameters(AFTER_AMENDMENT)
    assert (values["term_rate_group_1"], values["offset_cap_group_4"]) == (D("0.01"), D("0.50"))


def test_in_a_dollar_account_canadian_cash_hedges_what_a_forward_will_pay():
    # The forward pays C$1,200 at spot, which the account holds: it has no net position in Canadian dollars.
    assert margin(forward(1000, 2, "1.2"), kind="client", cash=D(1200), base_currency=USD) == 0


def test_lines_show_a_short_position_by_its_size_and_futures_on_their_own_side():
    (spot,) = exposure(money(-1000)).lines()
    assert spot.terms["net_position"] == 1000
    (futures,) = exposure(future(-2, margins=TABLE), kind="client").lines()
    assert [leg.quantity for leg in futures.legs] == [-2]


def test_a_clients_option_bears_a_spot_rate_that_was_raised_above_its_own():
    share = Underlying("X", AssetClass.EQUITY, D(50), D("0.3"), currency=replace(BRL, margin_rate=D("0.30")))
    held = Position(Option(share, Right.CALL, D(40), due(60), D(100), D(10)), D(1))
    account = Account("A", AccountType.CLIENT, (held,))
    found = assess(account, BOURSE, FRIDAY, own_rate=lambda _: D("0.3"), series_rate=lambda _: D("0.27"))
    assert sum(line.requirement for line in found.lines()) == 150  # 30 % of $500
