from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import permutations

import pytest

from margin.rules.limits.positions import Holdings, OptionClass, Series, Side
from margin.rules.limits.schedule import THRESHOLDS, Category, standard_limit
from margin.rules.limits.standing import standings

MARCH, JUNE = date(2006, 3, 17), date(2006, 6, 16)


def option_class(category, on_future=False, **changes):
    limit = standard_limit(category, on_future=on_future)
    return OptionClass("X", category, limit, THRESHOLDS[category], on_future, **changes)


SHARES = option_class(Category.SHARE)
DOLLARS = option_class(Category.CURRENCY)
BOND_FUTURES = option_class(Category.BOND_FUTURE, on_future=True)


def series(kind, strike=50, expiry=MARCH, unit=100, sponsored=False):
    return Series(kind, expiry, None if kind == "future" else Decimal(strike), Decimal(unit), sponsored)


CALL, PUT, FUTURE = series("call"), series("put"), series("future")


def account(*rows, underlying=0, deposited=(), futures_price=None):
    holdings = Holdings(underlying=Decimal(underlying))
    for each, quantity in rows:
        holdings.add(each, quantity)
        if futures_price:
            holdings.futures_prices[each] = Decimal(futures_price)
    for each, contracts in deposited:
        holdings.deposit(each, contracts)
    return holdings


def only(*accounts, of=SHARES):
    (standing,) = standings(accounts, of)
    return standing


def test_sides_never_net():
    rows = (CALL, 10), (PUT, -20), (series("call", 55), -1), (series("put", 45), 2)
    assert {each.side: each.counted for each in standings([account(*rows)], SHARES)} == {"bullish": 30, "bearish": 3}


def test_rows_of_a_series_net_in_an_account_but_not_across_accounts():
    assert only(account((CALL, 300), (CALL, -100))).counted == 200
    assert standings([account((CALL, 300), (CALL, -300))], SHARES) == []
    assert [each.counted for each in standings([account((CALL, 300)), account((CALL, -100))], SHARES)] == [300, 100]


@pytest.mark.parametrize(
    ("contracts", "reportable", "breach"),
    [(250, False, False), (251, True, False), (13_500, True, False), (13_501, True, True)],
)
def test_both_bounds_must_be_exceeded(contracts, reportable, breach):
    standing = only(account((CALL, 1)), account((PUT, 1 - contracts)))
    assert (standing.reportable, standing.breach) == (reportable, breach)


@pytest.mark.parametrize(
    ("rows", "underlying", "counted", "allowed"),
    [
        ([(PUT, 100)], 5_099, 100, 13_550),
        ([(PUT, 100)], 1_000_000, 100, 13_600),
        ([(PUT, 100)], -1_000_000, 100, 13_500),
        ([(CALL, 100)], -5_000, 100, 13_550),
        ([(PUT, 30_000)], 3_000_000, 30_000, 27_000),
        ([(PUT, 100), (CALL, -100)], 10_000, 100, 13_600),
        ([(PUT, 100), (CALL, -100)], 20_000, 100, 13_600),
        ([(PUT, -100), (CALL, 100)], -10_000, 100, 13_600),
        ([(PUT, 100), (CALL, -100)], 0, 200, 13_500),
        ([(PUT, 100), (CALL, -100)], 4_000, 160, 13_540),
        ([(PUT, 100), (CALL, -30)], 10_000, 100, 13_600),
        ([(PUT, 100), (series("call", 55), -100)], 10_000, 200, 13_600),
        ([(PUT, 100), (series("call", expiry=JUNE), -100)], 10_000, 200, 13_600),
        ([(PUT, 100), (series("call", expiry=date(2006, 3, 10)), -100)], 10_000, 100, 13_600),
    ],
)
def test_hedges_and_conversions(rows, underlying, counted, allowed):
    standing = only(account(*rows, underlying=underlying))
    assert (standing.counted, standing.allowed) == (counted, allowed)


def test_conversions_get_the_underlying_first_whatever_the_order():
    for rows in permutations([(series("put", 40), 100), (PUT, 100), (CALL, -100), (series("call", 60), -100)]):
        standing = only(account(*rows, underlying=10_000))
        assert (standing.counted, standing.allowed) == (300, 13_600)


def test_the_underlying_of_another_account_is_shown_but_hedges_nothing():
    bearish = only(account((CALL, -100)), account(underlying=10_000))
    assert (bearish.allowed, bearish.tally.covered) == (13_500, 0)
    bullish = only(account((CALL, 100)), account(underlying=10_000))
    assert (bullish.counted, bullish.tally.underlying) == (100, 10_000)


def test_hedges_give_no_relief_from_reporting():
    standing = only(account((PUT, 126), (CALL, -126), underlying=12_600))
    assert (standing.counted, standing.reportable) == (126, True)


@pytest.mark.parametrize(
    ("holdings", "covered", "uncovered"),
    [
        (account((CALL, -600)), 0, 600),
        (account((CALL, -600), underlying=10_050), 100, 500),
        (account((CALL, -600), underlying=-10_000), 0, 600),
        (account((PUT, -600), underlying=-10_000), 100, 500),
        (account((CALL, -600), underlying=10_000, deposited=[(CALL, 550)]), 600, 0),
        (account((CALL, -600), (CALL, 500), deposited=[(CALL, 600)]), 100, 0),
        (account((CALL, -600), (series("put", 40), 600), underlying=60_000), 600, 0),
    ],
)
def test_covered_contracts_are_counted_never_assumed(holdings, covered, uncovered):
    tally = only(holdings).tally
    assert (tally.covered, tally.uncovered) == (covered, uncovered)


def test_a_receipt_covers_but_is_no_approved_hedge():
    assert only(account((CALL, -600), deposited=[(CALL, 600)])).allowed == 13_500


def test_an_exemption_replaces_the_allowance_only_when_higher():
    standing = only(account((PUT, 20_000), underlying=100_000))
    assert [replace(standing, exemption=size).allowed for size in (None, 14_000, 25_000)] == [14_500, 14_500, 25_000]


def test_sponsored_options_count_in_equivalent_units():
    standing = only(account((series("call", unit=1, sponsored=True), 24_950), (CALL, 1)))
    assert (standing.tally.contracts, standing.counted, standing.reportable) == (24_951, Decimal("250.5"), True)


def test_another_markets_unit_leaves_no_dust():
    abroad = option_class(Category.SHARE, limit_unit=Decimal(3))
    standing = only(*[account((series("call", unit=2, sponsored=True), 6_750))] * 3, of=abroad)
    assert (standing.counted, standing.breach) == (13_500, False)


@pytest.mark.parametrize(("limit_unit", "counted", "allowed"), [(None, 60, 75_010), (Decimal(10_000), 600, 75_100)])
def test_a_larger_contract_counts_one_unless_the_limit_has_a_unit(limit_unit, counted, allowed):
    held = account((series("put", unit=100_000), 60), underlying=1_050_000)
    standing = only(held, of=replace(DOLLARS, limit_unit=limit_unit))
    assert (standing.tally.contracts, standing.counted, standing.allowed) == (60, counted, allowed)


def test_an_adjusted_share_contract_counts_one():
    standing = only(account((series("call", unit=150), -10), underlying=1_000))
    assert (standing.counted, standing.tally.covered) == (10, 6)


def test_options_on_futures_count_one_in_the_money_and_half_otherwise():
    rows = (FUTURE, 100), (series("call", 110), 10), (series("call", 115), 21), (series("put", 110), -40)
    standing = only(account(*rows, futures_price=115), of=BOND_FUTURES)
    assert (standing.side, standing.tally.contracts, standing.counted) == (Side.BULLISH, 171, Decimal("140.5"))


def test_an_option_on_an_unpriced_future_counts_whole():
    standing = only(account((series("call", 120), 10)), of=BOND_FUTURES)
    assert (standing.counted, standing.tally.unpriced) == (10, 10)


def test_a_future_hedges_and_covers_its_options():
    held = account((FUTURE, 30), (series("call", 120), -100), futures_price=115)
    bullish, bearish = standings([held], BOND_FUTURES)
    assert (bullish.counted, bearish.counted, bearish.allowed, bearish.tally.covered) == (30, 50, 8_015, 30)


@pytest.mark.parametrize(
    ("futures", "calls", "reportable"), [(0, 250, False), (0, 251, True), (200, 100, False), (200, 101, True)]
)
def test_options_on_futures_are_reportable_alone_or_combined(futures, calls, reportable):
    held = account((FUTURE, futures), (series("call", 120), calls), futures_price=115)
    assert only(held, of=BOND_FUTURES).reportable is reportable
