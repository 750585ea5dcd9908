"""Swings of 0.5 % give a floating rate of 2.25; a 3 % day among them, 3.75."""

from datetime import date
from decimal import Decimal

from django.core import mail

from margin.findings.models import Finding
from margin.rulebooks.models import RulebookPeriod
from margin.rules.rulebooks import RULEBOOKS
from margin.runs.models import AccountResult
from rates.models import Close, MarginRate, TrackingPair
from rates.schemes import SCHEMES
from tabular.wording import Message
from tests.desk import DAY
from tests.securities import open_findings


def test_every_rulebook_has_a_way_to_set_rates():
    assert SCHEMES.keys() == RULEBOOKS.keys()


def test_a_violation_is_told_once_and_stays_open_for_its_hold(desk, load, path):
    officer = desk.user("officer")
    prices = path([*path.swings(270), 3, -0.5, *path.swings(20)])
    load("EUR", {day: prices.closes[day] for day in prices.days[:271]})
    assert not Finding.unscoped.exists()
    for day in prices.days[271:]:
        load("EUR", {day: prices.closes[day]})
    finding = Finding.visible_to(officer).get()
    assert (finding.opened_on, finding.closed_on) == (prices.days[271], prices.days[291])
    assert "Its rate is 3.75 %" in str(Message.from_json(finding.message))
    assert [message.to for message in mail.outbox] == [[officer.email]]


def test_closes_that_arrive_together_report_recent_violations_on_their_days(load, path):
    prices = path([*path.swings(270), 3, -0.5, *path.swings(98), -4, 0.5, *path.swings(30)])
    load("EUR", prices.closes)
    assert list(Finding.unscoped.values_list("opened_on", "closed_on")) == [(prices.days[371], prices.days[391])]


def test_the_rulebook_in_force_decides_what_a_violation_is(desk, load, path):
    load("EUR", path([0] * 30 + [4.05, 0, 0, 0, 0, -3.55, 0, 0, 0, 0] * 2 + [0] * 12).closes)
    assert open_findings("rate_violation") == []
    with desk.working():
        RulebookPeriod.objects.create(rulebook="bourse-2005", effective_from=date(2003, 1, 1))
    (text,) = open_findings("rate_violation")
    assert "4 offside days" in text
    assert "Its rate is 3.6 %" in text
    assert open_findings("bad_history") == []


def test_deleting_the_close_ends_its_violation(desk, load, path):
    prices = path([*path.swings(270), 3])
    load("EUR", prices.closes)
    with desk.working():
        Close.objects.get(date=prices.days[-1]).delete()
    assert (Finding.unscoped.count(), open_findings("rate_violation")) == (1, [])


def test_a_pair_has_violations_too(desk, load, path):
    index, units = (
        load("TX60", path([0] * 271, start="500").closes, "index"),
        load("XIU", path([]).closes, "index_unit"),
    )
    TrackingPair.objects.create(first=index, second=units)
    load("XIU", path([*path.swings(270), 3]).closes)
    assert any(text.startswith("TX60/XIU moved") for text in open_findings("rate_violation"))


def test_a_bad_history_is_a_finding_until_it_is_mended(load, path):
    prices = path(path.swings(280))
    load("EUR", {day: prices.closes[day] for day in prices.days[:100]})
    assert "too short" in open_findings("bad_history")[0]
    load("EUR", {day: prices.closes[day] for day in prices.days[110:]})
    assert "has a gap" in open_findings("bad_history")[0]
    load("EUR", prices.closes | {prices.days[200]: Decimal("0.8")})
    assert "inverted" in open_findings("bad_history")[0]
    load("EUR", prices.closes)
    assert open_findings("bad_history") == []
    assert Finding.unscoped.count() == 1


def test_a_move_above_a_published_rate_is_told_to_the_desk(desk):
    with desk.working():
        desk.close("USD", "1.2500", date(2005, 10, 24))
    assert "moved by 4.1667 %" in open_findings("published_rate_exceeded")[0]
    assert not Finding.visible_to(desk.user("officer")).filter(kind="published_rate_exceeded").exists()


def test_accounts_are_recomputed_when_an_earlier_close_changes_the_rate(desk, load, path):
    prices = path(path.swings(468), start="1.2")
    assert prices.days[-1] < DAY
    MarginRate.objects.all().delete()
    load("USD", prices.closes)
    account = desk.account("A", "inventory")
    with desk.working():
        desk.hold(account, 100_000, desk.usd)

    def requirement():
        return AccountResult.unscoped.get(account=account, is_current=True).requirement

    assert requirement() == 2700  # 2.25 % of 120,000
    load("USD", {prices.days[-1]: prices.prices[-2] * Decimal("0.96")})
    assert requirement() == 5400  # with a fall of 4 %, the 20-day deviation is 1.03 and the rate 4.50
