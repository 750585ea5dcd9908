"""Data that comes late, out of order or corrected. USD is at 1.2000 and 3 %, so one short call needs 360."""

from datetime import date
from unittest.mock import patch

import pytest
from django.core import mail

from accounts.models import CapitalFigure
from accounts.positions.snapshots import open_snapshot
from margin.findings.models import Finding
from margin.rulebooks.models import RulebookPeriod
from margin.runs.models import AccountResult, ParticipantResult, Run
from margin.runs.reproduction import reproduce
from margin.runs.requests import request_run
from rates.calendar.models import Holiday
from rates.models import MarginRate
from tests.desk import DAY
from tests.securities import JANUARY, gaps, holder, requirement, result

MONDAY, TUESDAY, WEDNESDAY = (date(2005, 10, day) for day in (24, 25, 26))


def capital(participant, day=DAY):
    return ParticipantResult.unscoped.get(participant=participant, date=day, is_current=True)


def spans(kind):
    return list(Finding.unscoped.filter(kind=kind).order_by("pk").values_list("opened_on", "closed_on"))


def test_capital_figures_are_corrected_on_a_day_without_positions(desk):
    figures = CapitalFigure.unscoped.get(participant=desk.alpha)
    with desk.working():
        figures.net_allowable_assets = 100_000
        figures.save()
        request_run(DAY, desk.alpha.pk)
    assert capital(desk.alpha).standing == "deficient"
    with desk.working():
        figures.net_allowable_assets = 1_000_000
        figures.save()
    assert (capital(desk.alpha).standing, capital(desk.alpha).excess_at_most) == ("incomplete", 750_000)


def test_an_edited_holiday_recomputes_the_days_before_it_and_their_old_figures_still_reproduce(desk):
    """Under `ciro`, what is due within two business days bears no term risk."""
    RulebookPeriod.objects.create(rulebook="ciro", effective_from=JANUARY)
    account = holder(desk, (1_000_000, desk.usd), type="inventory", maturity=WEDNESDAY)
    assert requirement(account) > 36_000
    with desk.working():
        Holiday.objects.create(date=MONDAY, name_en="Ice storm")
    assert requirement(account) == 36_000
    assert [agrees for _, agrees in reproduce(AccountResult.unscoped.all())] == [True, True]


@pytest.fixture
def overdrawn(desk):
    """A client who holds nothing and owes 800,000, which is 50,000 more than Alpha can bear."""
    desk.user("officer")
    account = holder(desk, cash=-800_000)
    with desk.working():
        open_snapshot(desk.alpha.pk, DAY, "positions", None)
    assert capital(desk.alpha).excess == -50_000
    return account


def test_a_debit_does_not_vanish_while_the_days_cash_is_awaited(desk, overdrawn):
    with desk.working():
        open_snapshot(desk.alpha.pk, MONDAY, "positions", None)
    assert capital(desk.alpha, MONDAY).standing == "incomplete"
    with desk.working():
        desk.cash(overdrawn, -800_000, MONDAY)
    assert spans("client_deficiency") == spans("capital_deficiency") == [(DAY, None)]


def test_a_deficiency_found_late_is_not_closed_by_a_later_day_that_could_not_be_judged(desk):
    account, call = desk.account("A"), desk.series("call", "120")
    with desk.working():
        for day in (DAY, MONDAY):
            desk.hold(account, -3000, call, day)
            desk.cash(account, 0, day)
    with desk.working():
        desk.series("call", "120", "1.70")
    assert spans("client_deficiency") == spans("capital_deficiency") == [(DAY, None)]


def test_a_failed_chunk_closes_no_finding(desk):
    desk.user("officer")
    account = holder(desk, (-1, desk.series("call", "120", "1.70")), type="client_cash")
    with patch("margin.runs.methods.calculate", side_effect=RuntimeError("broken")), desk.working():
        desk.cash(account, 5000)
    with desk.working():
        request_run(DAY, desk.alpha.pk)
    assert spans("short_in_cash_account") == [(DAY, None)]
    assert sum("Short option" in letter.body for letter in mail.outbox) == 1


def test_the_findings_of_a_firm_that_has_resigned_end_with_the_next_run(desk, overdrawn):
    desk.alpha.resigned_on = TUESDAY
    desk.alpha.save()
    for day in (MONDAY, TUESDAY):
        with desk.working():
            request_run(day)
    assert set(Finding.unscoped.filter(participant=desk.alpha).values_list("closed_on", flat=True)) == {TUESDAY}


def test_a_new_series_does_not_recompute_the_past(desk):
    account = desk.account("A", "inventory")
    with desk.working():
        for day in (DAY, MONDAY, TUESDAY):
            desk.hold(account, 1, desk.usd, day)
    before = Run.unscoped.first()
    with desk.working():
        desk.series("put", "118")
    assert list(Run.unscoped.filter(pk__gt=before.pk).values_list("date", flat=True)) == [TUESDAY]


@pytest.mark.parametrize(("strike", "price", "cause"), [("1.20", "0.01", "strike"), ("120", "170", "price")])
def test_what_was_entered_in_the_wrong_unit_before_any_close_is_not_computed(desk, strike, price, cause):
    series = desk.series("call", strike, price, product="EUX")
    account = holder(desk, (-1, series))
    with desk.working():
        desk.close("EUR", "1.2050")
        MarginRate.objects.create(underlying=series.product.underlying, effective_from=JANUARY, rate=3)
    assert result(account).requirement is None
    assert f"The {cause} of {series} cannot be right" in gaps(account)
