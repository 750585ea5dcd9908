"""Every class of contract that the desk lists, from its products to the totals."""

from decimal import Decimal

import pytest

from margin.limits.models import LimitNotice, TradingVolume
from margin.limits.pretrade.service import check_order
from margin.limits.reports.lines import read_lines
from rates.products.models import Price
from tests.desk import DAY
from tests.margin.limits.scenarios import open_kinds, report_of, totals
from tests.securities import product, security, series


@pytest.mark.parametrize(
    ("asset_class", "limit", "threshold"),
    [("equity", 13_500, 250), ("index_unit", 13_500, 500), ("index", 50_000, 1_500), ("bond", 8_000, 250)],
)
def test_each_class_has_its_figures(desk, asset_class, limit, threshold):
    call = series(product("XYO", security("XYZ", asset_class)), "call", "50")
    desk.hold(desk.account("A1"), threshold, call)
    desk.hold(desk.account("A2"), threshold + 1, call)
    assert totals("holder_name", "limit") == [("Client A2", limit)]


def test_a_higher_tier_ends_a_breach(desk):
    share = security("XYZ")
    desk.hold(desk.account("A1"), 13_501, series(product("XYO", share), "call", "50"))
    assert open_kinds() == ["limit_breach"]
    TradingVolume.objects.create(underlying=share, effective_from=DAY, six_month_volume=20_000_000)
    assert (totals("limit", "article"), open_kinds()) == ([(22_500, "6651 B) 1 b)")], [])


def test_sponsored_options_follow_the_unit_of_their_market(desk):
    share, account = security("XYZ"), desk.account("A1")
    desk.hold(account, 30_000, series(product("XYS", share, unit=1, is_sponsored=True), "call", "50"))
    assert totals("contracts", "counted") == [(30_000, 300)]
    LimitNotice.objects.create(underlying=share, effective_from=DAY, limit=2_999, unit=10)
    assert totals("counted", "status") == [(3_000, "breach")]


def test_what_rule_six_does_not_cover_is_not_counted(desk):
    share, account = security("XYZ"), desk.account("A1")
    desk.hold(account, 90_000, series(product("XYT", share, clearing_house="otc"), "call", "50"))
    desk.hold(account, 90_000, series(product("XYW", share, kind="warrant"), "warrant", "50"))
    desk.hold(account, 90_000, series(product("XYF", share, kind="future"), "future"))
    assert totals("pk") == []
    LimitNotice.objects.create(underlying=share, on_future=True, effective_from=DAY, limit=5_000)
    assert totals("on_future", "counted", "status") == [(True, 90_000, "breach")]


@pytest.fixture
def bond_futures(desk):
    """200 futures at 115, and 101 calls on them at 116."""
    bond, account = security("CAN10", "bond"), desk.account("A1")
    futures = product("CGB", bond, 1_000, kind="future")
    future = series(futures, "future", price="115")
    call = series(product("OGB", bond, 1_000, kind="future_option", futures=futures), "call", "116", "1")
    desk.hold(account, 200, future)
    desk.hold(account, 101, call)
    return account, future, call


def test_options_on_futures_follow_the_futures_price(desk, bond_futures):
    (line,) = read_lines(report_of(desk.alpha).versions.get().lines)
    assert (line.long, line.futures, line.equivalent) == (101, 200, "250.5")
    price = Price.objects.get(series=bond_futures[1])
    price.value = 117
    price.save()
    assert totals("counted", "unpriced") == [(301, 0)]
    price.delete()
    assert totals("counted", "unpriced") == [(301, 101)]


def test_nobody_is_judged_until_the_futures_limit_is_entered(desk, bond_futures):
    account, _, call = bond_futures
    assert (totals("allowed", "status"), open_kinds()) == ([(None, "no_limit")], ["limit_missing"])
    assert check_order(account, call, 1, DAY, DAY).verdict == "unknown"
    LimitNotice.objects.create(category="bond_future", effective_from=DAY, limit=4_000)
    assert open_kinds() == []
    assert check_order(account, call, 2, DAY, DAY).effects[0].after.headroom == Decimal("3748.5")


def test_acceptance_futures_are_reported_above_three_hundred(desk):
    future = series(product("BAX", security("BA3M", "interest_rate"), 2_500, kind="future"), "future")
    desk.hold(desk.account("A1"), -300, future)
    desk.hold(desk.account("A2"), -301, future)
    assert totals("holder_name", "side") == [("Client A2", "bearish")]
