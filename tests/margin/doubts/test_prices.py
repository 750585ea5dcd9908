from datetime import date
from decimal import Decimal
from itertools import permutations

import pytest

from accounts.own_market.models import OwnQuote
from margin.findings.models import Finding
from margin.runs.models import AccountResult
from margin.studies.replays import moves_between
from rates.history.jumps import DayPrice, jumps_in
from rates.history.series import history_of
from rates.models import Close
from rates.products.models import Price
from rates.securities.models import Bond, Split
from tests.desk import DAY
from tests.margin.doubts.scenarios import DAYS, MON, TUE, capital, closes, confirm_first, doubts, is_open, queue, send
from tests.securities import open_findings, product, security, series


def quote(desk, share, day, price):
    with desk.working():
        facts = {"facts": {"price": price}}
        OwnQuote.unscoped.update_or_create(participant=desk.alpha, underlying=share, date=day, defaults=facts)


@pytest.mark.parametrize(
    ("prices", "spans"),
    [
        ("50 5000 50 51", [(2, 3)]),
        ("50 5 5 5", [(2, None)]),
        ("50 25 27 29", [(2, None)]),
        ("50 35 30", []),
        ("0.01 0.02 0.005", []),
        ("0.05 0.005", [(2, None)]),
    ],
)
def test_a_jump_lasts_until_the_price_jumps_back(prices, spans):
    days = [DayPrice(date(2005, 10, day), Decimal(price)) for day, price in enumerate(prices.split(), start=1)]
    assert [(jump.after.day.day, jump.until and jump.until.day) for jump in jumps_in(days, [])] == spans


def test_a_close_100_times_too_high_ends_no_deficiency_until_it_is_confirmed(desk):
    share = security("XYZ")
    closes(desk, "XYZ", 50, 5000, 5000)
    # The client needs $1,000,000 and has no equity, against the firm's $750,000.
    for day in DAYS:
        send(desk, day, [("C1", 40_000, share)], {"C1": -2_000_000})
    assert capital(desk, DAY).excess == -250_000
    assert doubts(desk, TUE) == [
        "The price of XYZ jumps from 50 to 5000 on 2005-10-24, which no recorded split explains."
    ]
    assert (capital(desk, TUE).excess, capital(desk, TUE).standing) == (750_000, "deficient")
    assert is_open("capital_deficiency")
    assert is_open("client_deficiency")

    confirm_first(desk, "clerk")
    assert Close.objects.get(underlying=share, date=MON).is_confirmed
    assert [capital(desk, day).standing for day in DAYS] == ["deficient", "sound", "sound"]
    assert not (queue())
    assert not (is_open("capital_deficiency"))
    assert not (is_open("client_deficiency"))


def test_a_close_too_low_raises_an_alarm_that_says_so_and_a_correction_ends_it(desk):
    share = security("XYZ")
    closes(desk, "XYZ", 50, 5)
    send(desk, MON, [("C1", 40_000, share)], {"C1": -1_000_000})
    assert capital(desk, MON).excess == 750_000 - (100_000 + 800_000)
    assert open_findings("capital_deficiency")[0].endswith("This is provisional: it rests on a doubted input.")
    closes(desk, "XYZ", 50, 50)
    assert (capital(desk, MON).standing, doubts(desk, MON), queue()) == ("sound", [], [])
    assert not is_open("capital_deficiency")


@pytest.mark.parametrize("asset_class", ["equity", "bond"])
def test_a_jump_has_a_finding_though_no_one_holds_the_security(desk, asset_class):
    security("XYZ", asset_class)
    closes(desk, "XYZ", 99, "9.9", 99)
    assert [(each.kind, each.opened_on) for each in queue()] == [("doubted_close", MON)]


def test_only_the_holders_are_provisional(desk):
    share, other = security("XYZ"), security("ABC")
    closes(desk, "XYZ", 50, 5000)
    closes(desk, "ABC", 50, 50)
    send(desk, MON, [("F1", 1, share), ("F2", 1, other)])
    assert [each.is_provisional for each in AccountResult.unscoped.filter(is_current=True)] == [True, False]
    assert capital(desk, MON).standing == "provisional"


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_a_firms_own_price_is_doubted_in_any_order(desk, order):
    share = security("XYZ")
    for index in order:
        quote(desk, share, DAYS[index], ("50", "5000", "5000")[index])
        send(desk, DAYS[index], [("C1", 1, share)], {"C1": 0})
    assert [capital(desk, day).standing for day in DAYS] == ["sound", "provisional", "provisional"]
    assert [(each.kind, each.opened_on) for each in queue()] == [("doubted_own_price", MON)]


def test_a_firms_price_is_held_against_the_desks_and_bears_on_no_other_firm(desk):
    share = security("XYZ")
    quote(desk, share, MON, "5000")
    send(desk, MON, [("C1", 1, share)], {"C1": 0})
    send(desk, MON, [("C1", 1, share)], {"C1": 0}, desk.beta)
    closes(desk, "XYZ", 50)
    assert (len(doubts(desk, MON)), doubts(desk, MON, desk.beta)) == (1, [])
    assert not Finding.visible_to(desk.user("officer", desk.beta)).filter(pk=queue()[0].pk)
    confirm_first(desk)
    assert doubts(desk, MON) == []
    quote(desk, share, MON, "4000")
    assert len(doubts(desk, MON)) == len(queue()) == 1


@pytest.mark.parametrize(("kind", "strike"), [("call", "40"), ("put", "60")])
@pytest.mark.parametrize(("premium", "is_doubted"), [("0.10", True), ("9.50", False)])
def test_a_premium_well_under_intrinsic_value(desk, kind, strike, premium, is_doubted):
    option = series(product("XYZ", security("XYZ", close="50")), kind, strike, premium)
    send(desk, DAY, [("F1", -1, option)])
    assert capital(desk, DAY).is_provisional == is_doubted
    assert [each.kind for each in queue()] == ["doubted_premium"] * is_doubted
    if is_doubted:
        confirm_first(desk)
        assert (capital(desk, DAY).standing, queue()) == ("sound", [])


def test_a_matured_bond_or_forward_that_is_still_held(desk):
    bond = security("B05", "bond")
    Bond.objects.create(underlying=bond, maturity=DAY, is_canada=True)
    closes(desk, "B05", 100, 100)
    closes(desk, "USD", "1.2", "1.2")
    for day in (DAY, MON):
        send(desk, day, [("F1", 10, bond)])
    with desk.working():
        desk.hold(desk.account("F2", "inventory"), 1000, desk.usd, MON, maturity=DAY, contract_rate=Decimal("1.2"))
    assert doubts(desk, DAY) == []
    assert sorted(doubts(desk, MON)) == [
        "A forward on USD matured on 2005-10-21, and is still held.",
        "B05 matured on 2005-10-21, and is still held.",
    ]


@pytest.mark.parametrize(("new", "old", "price"), [(2, 1, 25), (1, 10, 500)])
def test_a_recorded_split_is_no_jump_and_past_days_keep_their_prices(desk, new, old, price):
    share = security("XYZ")
    closes(desk, "XYZ", 50, price)
    send(desk, DAY, [("F1", 1000, share), ("F2", 100, share)])
    send(desk, MON, [("F1", 1000 * new // old, share), ("F2", 100 * new // old, share)])
    assert doubts(desk, MON)
    with desk.working():
        Split.objects.create(underlying=share, effective_from=MON, new_shares=new, old_shares=old)
    assert (doubts(desk, MON), queue()) == ([], [])
    assert capital(desk, DAY).excess == capital(desk, MON).excess == 750_000 - 27_500
    assert Close.objects.get(underlying=share, date=DAY).value == 50
    assert not history_of(share).defects
    assert moves_between(DAY, MON)["XYZ"] == 0


@pytest.mark.parametrize(("new", "old", "unit", "contracts"), [(2, 1, 100, 20), (3, 2, 150, 10)])
def test_the_firms_gain_follows_an_option_into_its_adjusted_series(desk, new, old, unit, contracts):
    share = security("XYZ")
    closes(desk, "XYZ", 60, 60 * old // new)
    Split.objects.create(underlying=share, effective_from=MON, new_shares=new, old_shares=old)
    before = series(product("XYZ", share), "call", "60", "6")
    after = series(before.product if unit == 100 else product("XYZ1", share, unit), "call", 60 * old // new)
    Price.objects.create(series=after, date=MON, value=Decimal(6 * old) / new + 1)
    send(desk, DAY, [("F1", 10, before)])
    send(desk, MON, [("F1", contracts, after)])
    assert capital(desk, MON).gain == contracts * unit  # a dollar on each new share


def test_a_wrong_close_stays_in_the_gain_of_later_days_until_it_is_corrected(desk):
    share = security("XYZ")
    closes(desk, "XYZ", 50, 5000, 50)
    for day in DAYS:
        send(desk, day, [("F1", 10, share)] if day == DAY else [])
    assert (capital(desk, TUE).gain, capital(desk, TUE).standing) == (49_500, "provisional")
    closes(desk, "XYZ", 50, 50)
    assert (capital(desk, TUE).gain, capital(desk, TUE).standing, queue()) == (0, "sound", [])
