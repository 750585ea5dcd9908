"""Alpha has 750,000 to spare, reported for Friday. Its own shares need half their value."""

from datetime import date
from decimal import Decimal

import pytest

from accounts.models import CapitalFigure
from accounts.positions.models import Cover, Issuer
from accounts.positions.snapshots import open_snapshot
from margin.contracts.models import Fixing
from margin.dashboard.documents import capital_lines
from margin.findings.models import Finding
from margin.runs.estimates import estimate
from margin.runs.models import AccountResult, CapitalWorking, ParticipantResult
from margin.runs.reproduction import reproduce_capital
from margin.runs.requests import request_run
from rates.models import Close
from rates.products.models import Price
from tabular.wording import Message
from tests.desk import DAY, DECEMBER
from tests.securities import open_findings, product, security, series

MONDAY, TUESDAY, WEDNESDAY = (date(2005, 10, day) for day in (24, 25, 26))


def capital(day):
    return ParticipantResult.unscoped.get(participant__code="ALPHA", date=day, is_current=True)


def said(messages):
    return " ".join(str(Message.from_json(each)) for each in messages)


def report(desk, day=DAY, assets=1_000_000, other=0):
    figures = {"net_allowable_assets": assets, "minimum_capital": 250_000, "other_margin": other}
    with desk.working():
        CapitalFigure.unscoped.update_or_create(participant=desk.alpha, date=day, defaults=figures)


@pytest.fixture
def firm(desk):
    report(desk)
    desk.inventory, desk.share = desk.account("INV", "inventory"), security("ABC")
    return desk


def close_day(firm, day, close, shares=4000):
    with firm.working():
        if close:
            firm.close("ABC", close, day)
        open_snapshot(firm.alpha.pk, day, "positions", None)
        return shares and firm.hold(firm.inventory, shares, firm.share, day)


def test_shares_that_fall_lower_the_excess(firm, client):
    close_day(firm, DAY, 50)
    close_day(firm, MONDAY, 35)
    assert (capital(DAY).gain, capital(DAY).excess) == (0, 650_000)
    for found in (capital(MONDAY), estimate(firm.alpha.pk, MONDAY)):
        assert (found.gain, found.gain_since, found.excess, found.notes) == (-60_000, DAY, 620_000, [])
    *lines, total = capital_lines(capital(MONDAY))
    assert sum(amount for _, amount in lines) == total[1]
    client.force_login(firm.user("regulator"))
    page = client.get(f"/participants/{firm.alpha.pk}/?date={MONDAY}").text
    assert "Gain or loss on own positions, estimated" in page
    assert "Excess capital over time" in page


@pytest.mark.parametrize("order", [(0, 1, 2, 3), (3, 2, 1, 0), (2, 0, 3, 1)])
def test_each_days_positions_take_the_next_days_prices_in_any_order_of_arrival(firm, order):
    days = [(DAY, 50, 4000), (MONDAY, 35, 1000), (TUESDAY, 40, -500), (WEDNESDAY, 42, 0)]
    for place in order:
        close_day(firm, *days[place])
    assert [capital(day).gain for day, *_ in days] == [0, -60_000, -55_000, -56_000]
    assert {agrees for _, agrees in reproduce_capital(ParticipantResult.unscoped.all())} == {True}


def test_a_change_to_a_past_day_reaches_the_later_ones_until_new_figures(firm):
    held = close_day(firm, DAY, 50)
    close_day(firm, MONDAY, 35, shares=0)
    close_day(firm, TUESDAY, 40, shares=0)
    close_day(firm, WEDNESDAY, 40, shares=0)
    report(firm, WEDNESDAY)
    untouched = capital(WEDNESDAY)
    with firm.working():
        held.quantity = 1000
        held.save()
    assert capital(TUESDAY).gain == -15_000
    with firm.working():
        firm.close("ABC", 45, MONDAY)
    assert (capital(TUESDAY).gain, capital(WEDNESDAY), untouched.gain) == (-5000, untouched, 0)


def test_the_price_of_a_series_that_was_sold_still_counts(firm):
    with firm.working():
        firm.hold(firm.inventory, 10, firm.series("call", "120", "1.70"))
        firm.close("USD", "1.20", MONDAY)
        open_snapshot(firm.alpha.pk, MONDAY, "positions", None)
    assert capital(MONDAY).standing == "incomplete"
    with firm.working():
        firm.series("call", "120", "1.00", day=MONDAY)
    assert capital(MONDAY).gain == -700


def test_currency_forwards_futures_and_foreign_shares_count_but_not_a_client(firm):
    foreign = security("XYZ", close=10, currency=firm.usd)
    future = series(product("XYF", foreign, kind="future"), "future", price=10)
    with firm.working():
        firm.hold(firm.inventory, 100, foreign)
        firm.hold(firm.inventory, -2, future)
        firm.hold(firm.inventory, 1000, firm.usd)
        firm.hold(firm.inventory, 7000, firm.usd, non_allowable=True)
        firm.hold(firm.inventory, -400, firm.usd, maturity=DECEMBER, contract_rate=Decimal("1.22"))
        firm.hold(firm.account("A1"), 9999, foreign)
    with firm.working():
        firm.close("USD", "1.25", MONDAY)
        firm.close("XYZ", 12, MONDAY)
        Price.objects.create(series=future, date=MONDAY, value=11)
        open_snapshot(firm.alpha.pk, MONDAY, "positions", None)
    assert capital(MONDAY).gain == (1500 - 1200) - 250 + 50 - 20


def test_an_option_that_expires_between_two_snapshots_is_worth_what_it_was_in_the_money(firm):
    call = series(product("ABC", firm.share), "call", 45, price=6, expiry=MONDAY)
    with firm.working():
        for day, close in ((DAY, 50), (MONDAY, 47), (TUESDAY, 90)):
            firm.close("ABC", close, day)
        firm.hold(firm.inventory, 10, call)
        open_snapshot(firm.alpha.pk, TUESDAY, "positions", None)
    assert capital(TUESDAY).gain == -4000
    assert "taken as held throughout" in said(capital(TUESDAY).notes)
    with firm.working():
        firm.close("ABC", 44, MONDAY)
    assert capital(TUESDAY).gain == -6000


@pytest.mark.parametrize(("shares", "standing", "gain"), [(4000, "sound", -40_000), (1000, "incomplete", 0)])
def test_a_missing_price_is_made_up_by_the_next_only_if_the_position_is_unchanged(firm, shares, standing, gain):
    close_day(firm, DAY, 50)
    close_day(firm, MONDAY, None, shares)
    close_day(firm, TUESDAY, 40, shares)
    assert (capital(MONDAY).standing, capital(MONDAY).excess_at_most) == ("incomplete", None)
    assert "ABC cannot be valued on 2005-10-24" in said(capital(MONDAY).gaps)
    assert (capital(TUESDAY).standing, capital(TUESDAY).gain) == (standing, gain)


@pytest.mark.parametrize(
    ("shares", "other", "standing"),
    [(100, 900_000, "incomplete"), (-100, 755_001, "deficient"), (-100, 754_000, "early_warning_2")],
)
def test_an_alarm_is_certain_only_beyond_the_most_that_an_unpriced_position_can_gain(firm, shares, other, standing):
    """Shares sold short at 50 can gain 5,000 at most. Shares held can gain any amount."""
    close_day(firm, DAY, 50, shares)
    report(firm, other=other)
    close_day(firm, MONDAY, None, shares)
    assert capital(MONDAY).standing == standing
    assert len(open_findings("capital_deficiency")) == 1
    assert ("Unless the unknown gain" in open_findings("incomplete_capital")[0]) == (standing != "deficient")


def test_a_warning_is_raised_although_a_clients_option_has_no_price(firm):
    report(firm, other=725_000)
    with firm.working():
        firm.hold(firm.account("A1"), -1, firm.series("call", "120"))
    assert (capital(DAY).standing, capital(DAY).excess) == ("early_warning_1", None)
    assert len(open_findings("early_warning_1")) == len(open_findings("incomplete_capital")) == 1


def test_a_day_without_positions_still_bears_the_loss_on_the_last_ones(firm):
    close_day(firm, DAY, 50, 20_000)
    with firm.working():
        firm.close("ABC", 10, MONDAY)
        request_run(MONDAY, firm.alpha.pk)
    assert (capital(MONDAY).standing, capital(MONDAY).excess_at_most) == ("deficient", -50_000)
    with firm.working():
        firm.close("ABC", 49, MONDAY)
    assert (capital(MONDAY).standing, capital(MONDAY).gain) == ("incomplete", -20_000)


def test_figures_of_a_weekend_start_from_friday_and_earlier_ones_say_what_is_not_counted(firm):
    CapitalFigure.unscoped.filter(date=DAY).delete()
    close_day(firm, DAY, 50)
    close_day(firm, MONDAY, 35)
    assert "no positions for 2005-09-30" in said(capital(MONDAY).notes)
    report(firm, date(2005, 10, 23))
    assert (capital(MONDAY).gain, capital(MONDAY).notes) == (-60_000, [])


def test_days_computed_by_an_earlier_release_are_counted_and_reproduce(firm):
    close_day(firm, DAY, 50)
    CapitalWorking.unscoped.all().delete()
    close_day(firm, MONDAY, 35)
    assert capital(MONDAY).gain == -60_000
    assert {agrees for _, agrees in reproduce_capital(ParticipantResult.unscoped.all())} == {True}


@pytest.mark.parametrize("change", [{"gain": 0}, {"excess": 1}, {"client_deficiencies": 1}, {"standing": "deficient"}])
def test_reproduce_finds_a_wrong_capital_figure(firm, change):
    close_day(firm, DAY, 50)
    close_day(firm, MONDAY, 35)
    monday = ParticipantResult.unscoped.filter(date=MONDAY)
    monday.update(**change)
    assert [agrees for _, agrees in reproduce_capital(monday)] == [False]


def test_capital_is_checked_from_its_totals_once_its_account_results_are_deleted(firm):
    close_day(firm, DAY, 50)
    AccountResult.unscoped.all().delete()
    results = ParticipantResult.unscoped.all()
    assert [agrees for _, agrees in reproduce_capital(results)] == [True]
    results.update(inventory_requirement=1)
    assert [agrees for _, agrees in reproduce_capital(results)] == [False]


def test_figures_are_a_finding_once_more_than_two_months_old(firm):
    close_day(firm, date(2005, 12, 21), None, 0)
    assert not open_findings("old_capital_figures")
    close_day(firm, date(2005, 12, 22), None, 0)
    assert open_findings("old_capital_figures")
    report(firm, date(2005, 11, 30))
    assert not Finding.unscoped.filter(kind="old_capital_figures", closed_on=None)


@pytest.mark.parametrize(
    ("eve", "holiday"), [(date(2005, 11, 10), date(2005, 11, 11)), (date(2024, 9, 27), date(2024, 9, 30))]
)
def test_the_last_rate_serves_on_a_holiday_of_the_bank_and_the_result_says_so(firm, eve, holiday):
    with firm.working():
        Close.objects.all().delete()
        firm.close("USD", "1.19", eve)
        firm.hold(firm.inventory, 10_000, firm.usd, holiday)
    assert capital(holiday).inventory_requirement == 357
    account = AccountResult.unscoped.get(date=holiday, is_current=True)
    for notes in (capital(holiday).notes, account.explanation.content["notes"]):
        assert f"Its rates of {eve} are used" in said(notes)
    with firm.working():
        firm.close("USD", "1.18", eve)
    assert capital(holiday).inventory_requirement == 354


@pytest.mark.parametrize("day", [MONDAY, date(2005, 11, 11)])
def test_no_other_day_and_no_older_rate_stands_in(firm, day):
    with firm.working():
        firm.hold(firm.inventory, 10_000, firm.usd, day)
    assert capital(day).standing == "incomplete"


@pytest.mark.parametrize(
    ("units", "is_accepted", "equity"), [(100_000, True, 0), (60_000, True, -2000), (10**5, False, -5000)]
)
def test_an_escrow_covers_the_settlement_of_its_calls(desk, units, is_accepted, equity):
    """Ten calls at 115 expire at 120: each pays 500."""
    account = desk.account("A1")
    with desk.working():
        call = desk.series("call", "115", expiry=DAY)
        Fixing.objects.create(underlying=desk.usd, date=DAY, value=Decimal("1.20"))
        desk.hold(account, -10, call)
        desk.cash(account, 0)
        issuer = Issuer.objects.create(name="Bank", kind="bank", approved_on=DAY)
        terms = {"kind": "escrow", "amount": units, "is_accepted": is_accepted, "deposited_on": DAY}
        Cover.unscoped.create(account=account, reference="R1", series=call, issuer=issuer, **terms)
    result = AccountResult.unscoped.get(is_current=True)
    assert (result.equity, result.deficiency) == (equity, -equity)
