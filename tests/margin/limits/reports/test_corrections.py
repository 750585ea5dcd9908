from datetime import date
from unittest.mock import patch

import pytest
from django.core import mail

from accounts.positions.models import Position
from margin.findings.models import Finding
from margin.limits.reports.weeks import keep_reports
from tabular.web.formats import worded
from tests.desk import DAY
from tests.margin.limits.scenarios import MONDAY, THURSDAY, TUESDAY, WEDNESDAY, calls, file, group, open_kinds, settle

FRIDAY = date(2005, 10, 28)


def set_quantity(quantity, day=DAY):
    position = Position.unscoped.get(snapshot__date=day)
    position.quantity = quantity
    position.save()
    settle()


def restatements():
    return [worded(each.message) for each in Finding.unscoped.filter(kind="restatement")]


@pytest.fixture
def restated(desk):
    calls(desk, "A", 600)
    file(desk)
    with patch("margin.limits.clock.today", return_value=MONDAY):
        set_quantity(700)


def test_a_change_to_a_filed_report_is_a_restatement(desk, restated):
    set_quantity(700)
    (text,) = restatements()
    assert "Client A" in text
    assert text.count("600 filed, 700 now") == 1


@pytest.mark.parametrize("ending", ["filed", "undone"])
def test_a_correction_that_is_never_filed_is_a_finding(desk, restated, ending):
    keep_reports(THURSDAY)
    assert "weekly_report_uncorrected" not in open_kinds()
    keep_reports(FRIDAY)
    assert "weekly_report_uncorrected" in open_kinds()
    if ending == "filed":
        file(desk, on=FRIDAY, note="A trade was missed")
    else:
        set_quantity(600)
    assert "weekly_report_uncorrected" not in open_kinds()


def test_a_breach_taken_out_of_a_past_day_is_a_restatement(desk):
    account = calls(desk, "A", 80_000)
    desk.hold(account, 10, desk.series("call", "120"), MONDAY)
    settle()
    set_quantity(10)
    (text,) = restatements()
    assert "80,000 contracts" in text


def test_a_breach_found_late_on_several_days_is_one_finding_and_one_letter(desk):
    desk.user("regulator")
    days, accounts = (MONDAY, TUESDAY, WEDNESDAY), [desk.account("A"), desk.account("B")]
    with desk.working():
        for day in days:
            for account in accounts:
                desk.hold(account, 40_000, desk.series("call", "120"), day)
    mail.outbox.clear()
    with desk.working():
        group("Family", *accounts, participant=desk.alpha)
    assert list(Finding.unscoped.filter(kind="limit_breach").values_list("opened_on", "closed_on")) == [(MONDAY, None)]
    assert len(mail.outbox) == 1
