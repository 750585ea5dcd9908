"""Swings of 0.5 % give a floating rate of 2.25; a 3 % day among them, 3.75 (see the floating rate's tests)."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

from margin.ratewatch.tasks import sweep
from rates.groups.standing import Tables
from rates.market import intervals_on, quotes_on
from rates.models import (
    Close,
    ComputedRate,
    GroupMembership,
    GroupTable,
    MarginRate,
    PendingUpdate,
    ResetPeriod,
    TrackingPair,
    TrackingRate,
    Underlying,
)
from rates.signals import market_changed


@pytest.fixture
def announced():
    heard = []

    def listen(first, last, underlyings, **_):
        heard.append((first, last, underlyings))

    market_changed.connect(listen)
    yield heard
    market_changed.disconnect(listen)


def quote(underlying, day, rulebook="bourse-2006"):
    return quotes_on(day, rulebook)[underlying.pk]


def test_each_rulebook_has_its_method_and_table(load, path):
    prices = path(path.swings(265))
    euro, krone, day = load("EUR", prices.closes), load("NOK", prices.closes), prices.days[-1]
    assert [quote(euro, day, book).rate for book in ("bourse-2005", "bourse-2006", "ciro")] == [3, Decimal("2.25"), 3]
    assert [quote(krone, day, book).rate for book in ("bourse-2005", "bourse-2006")] == [10, 7]
    assert (quote(krone, day).group, Tables().on("bourse-2006", 3, day).maximum_term) == (3, 10)
    assert round(intervals_on(day, [euro.pk])[euro.pk], 4) == Decimal("2.1764")
    assert intervals_on(prices.days[259], [euro.pk]) == {}


def test_an_index_has_the_cushion_before_rule_nine_and_a_minimum_today(load, path):
    prices = path(path.swings(265), start="500")
    broad, sector = load("TX60", prices.closes, "index"), load("TXGD", prices.closes, "index", is_sector=True)
    rates = [quote(broad, prices.days[-1], book).rate for book in ("bourse-2004", "bourse-2006", "ciro")]
    assert rates == [Decimal("2.75"), Decimal("2.25"), 10]
    assert quote(sector, prices.days[-1], "ciro").rate == 15


def test_closes_that_arrive_day_by_day_give_the_same_history_as_all_at_once(load, path):
    prices = path([*path.swings(270), 3, -0.5, *path.swings(22)])
    whole = load("GBP", prices.closes)
    daily = load("EUR", {day: prices.closes[day] for day in prices.days[:269]})
    seen = []
    for day in prices.days[269:]:
        load("EUR", {day: prices.closes[day]})
        seen.append(float(quote(daily, day).rate))
    assert seen == [2.25] * 3 + [3.75] * 20 + [2.75] * 3
    steps = [
        [row.step for row in ComputedRate.objects.filter(underlying=each, rulebook="us")] for each in (whole, daily)
    ]
    assert steps[0] == steps[1]
    assert not ComputedRate.objects.exclude(superseded_at=None).exists()


def test_a_correction_recomputes_what_follows_and_keeps_what_was_in_force(desk, load, path, announced):
    prices = path(path.swings(280))
    wrong_day = prices.days[270]
    euro = load("EUR", prices.closes | {wrong_day: Decimal("1.35")})
    mistaken = quote(euro, prices.days[-1]).rate
    announced.clear()
    load("EUR", {wrong_day: prices.closes[wrong_day]})
    assert mistaken > quote(euro, prices.days[-1]).rate == Decimal("2.25")
    assert ComputedRate.objects.filter(rate=mistaken, reason="violation").exclude(superseded_at=None).exists()
    assert (wrong_day, None, {euro.pk}) in announced
    versions = Close.objects.get(underlying=euro, date=wrong_day).history.order_by("history_id")
    assert [version.value for version in versions] == [Decimal("1.35"), round(prices.closes[wrong_day], 9)]


def test_loading_the_same_closes_again_changes_nothing(load, path, announced):
    prices = path(path.swings(5))
    load("EUR", prices.closes)
    announced.clear()
    load("EUR", prices.closes)
    assert announced == []


def test_a_published_rate_overrides_until_it_ends(load, path):
    prices = path(path.swings(270))
    euro = load("EUR", prices.closes)
    MarginRate.objects.create(underlying=euro, rate=4, effective_from=prices.days[263], effective_to=prices.days[264])
    assert [float(quote(euro, day).rate) for day in prices.days[262:266]] == [2.25, 4, 4, 2.25]


def test_a_short_or_stale_history_gives_a_cause_and_no_rate(load, path):
    prices = path(path.swings(265))
    euro = load("EUR", prices.closes)
    for day, words in ((prices.days[260], "too short"), (prices.days[-1] + timedelta(days=7), "has a gap")):
        assert quote(euro, day).rate is None
        assert words in str(quote(euro, day).in_force.cause)


def test_an_inverted_quote_is_withheld_at_once_and_used_once_confirmed(desk, load, path):
    prices = path(path.swings(265))
    euro, day = load("EUR", prices.closes), prices.days[-1] + timedelta(days=1)
    close = desk.close("EUR", "0.8", day)
    assert quote(euro, day).price is None
    assert "inverted" in str(quote(euro, day).doubt)
    with desk.working():
        sweep()
    assert not PendingUpdate.objects.exists()
    assert (quote(euro, day).rate, quote(euro, prices.days[-1]).rate) == (None, Decimal("2.25"))
    with desk.working():
        close.is_confirmed = True
        close.save()
    assert (quote(euro, day).price, quote(euro, day).rate) == (Decimal("0.8"), Decimal("2.25"))
    assert quote(euro, day + timedelta(days=1)).rate > 30


def test_time_heals_a_single_inverted_close_but_not_quotes_that_stay_inverted(load, path):
    prices = path(path.swings(300))
    once = load("EUR", prices.closes | {prices.days[10]: Decimal("0.8")})
    ever_since = load("GBP", prices.closes | {day: 1 / prices.closes[day] for day in prices.days[10:]})
    assert [quote(each, prices.days[-1]).price is None for each in (once, ever_since)] == [False, True]


def test_group_4_and_an_unlisted_currency_need_no_history(load, path):
    rand = load("ZAR", path([1]).closes)
    for currency in (rand, Underlying.objects.get(symbol="ARS")):
        assert (quote(currency, date(2005, 1, 3)).group, quote(currency, date(2005, 1, 3)).rate) == (4, 25)


def test_dated_groups_tables_and_reset_periods(desk, load, path):
    prices = path(path.swings(260) + path.swings(30, 1))
    euro, days = load("EUR", prices.closes), prices.days
    with desk.working():
        ResetPeriod.objects.create(asset_class="currency", effective_from=days[262], days=5)
        GroupMembership.objects.create(currency=euro, group=3, effective_from=days[283])
        GroupTable.objects.create(
            rulebook="bourse-2006", group=3, effective_from=days[285], spot=8, term=6, maximum_term=11, offset_cap=20
        )
    assert [float(quote(euro, days[index]).rate) for index in (265, 282, 283, 285)] == [2.25, 4.5, 7, 8]
    groups = {days[index]: quote(euro, days[index]).group for index in (282, 283, 285)}
    assert [Tables().on("bourse-2006", group, day).term for day, group in groups.items()] == [3, 5, 6]


def test_a_pair_follows_the_closes_of_either_series(desk, load, path):
    index, future = path([0] * 262, start="500"), path(path.swings(262), start="500")
    with desk.working():
        series = Underlying.objects.create(symbol="SXF", asset_class="future", name_en="Index future")
        pair = TrackingPair.objects.create(first=load("TX60", index.closes, "index"), second=series)
    day = index.days[-1]
    assert quote(pair.first, day).tracking == {}
    load("SXF", future.closes)
    assert quote(pair.first, day).tracking == {"SXF": Decimal("2.25")}
    TrackingRate.objects.create(pair=pair, effective_from=day, rate="1.5")
    assert quote(pair.first, day).tracking == {"SXF": Decimal("1.5")}


def test_the_market_of_a_day_costs_the_same_queries_for_any_number_of_series(desk, django_assert_max_num_queries):
    with django_assert_max_num_queries(15):
        assert len(quotes_on(date(2005, 10, 21))) == 19
