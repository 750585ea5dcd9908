"""Alpha's inventory holds USD 1,000,000 at 1.2000 and 3 %, so it needs 36,000. Its minimum capital is 250,000."""

from datetime import date

import pytest
from django.core import mail

from accounts.models import CapitalFigure
from accounts.positions.snapshots import new_version, open_snapshot
from margin.findings.models import Finding
from margin.findings.service import acknowledge
from margin.rulebooks.models import RulebookPeriod
from margin.runs.models import ParticipantResult
from rates.models import Close, MarginRate, Underlying
from tabular.web.formats import worded
from tests.margin.runs.test_runs import capital, result

DAYS = [date(2005, 10, day) for day in (3, 4, 5, 6, 7, 11)]
MONTH_END = date(2005, 9, 30)


def hold_dollars(desk, days):
    desk.user("regulator"), desk.user("officer")
    desk.inventory = desk.account("INV", "inventory")
    with desk.working():
        for day in days:
            desk.close("USD", "1.2000", day)
            desk.hold(desk.inventory, 1_000_000, desk.usd, day)


def report_capital(desk, assets, day=MONTH_END):
    figures = {"net_allowable_assets": assets, "minimum_capital": 250_000, "other_margin": 0}
    with desk.working():
        CapitalFigure.unscoped.update_or_create(participant=desk.alpha, date=day, defaults=figures)


def found(kind):
    return Finding.unscoped.filter(kind=kind).order_by("pk")


def letters(role):
    return [letter.body for letter in mail.outbox if letter.to[0].startswith(role)]


@pytest.fixture
def acknowledged(desk):
    """A deficiency of 2,600 on three days."""
    report_capital(desk, 283_400)
    hold_dollars(desk, DAYS[:3])
    finding = found("capital_deficiency").get()
    assert finding.amount == 2600
    acknowledge(finding, desk.user("regulator"), "Called the firm")
    mail.outbox.clear()
    return finding


def test_month_end_capital_sent_after_six_days_gives_one_finding_and_one_letter(desk):
    hold_dollars(desk, DAYS)
    mail.outbox.clear()
    report_capital(desk, 283_400)
    assert list(found("capital_deficiency").values_list("opened_on", "closed_on")) == [(DAYS[0], None)]
    (to_regulator,), (to_officer,) = letters("regulator"), letters("officer")
    assert "has since closed" not in to_regulator + to_officer
    assert "restated" in to_regulator
    assert "restated" not in to_officer


def test_capital_sent_again_with_a_million_more_is_a_restatement(desk, acknowledged, client):
    report_capital(desk, 1_283_400)
    restatement = found("restatement").get()
    assert [each.date for each in restatement.observations.all()] == DAYS[:3]
    (letter,) = letters("regulator")
    for text in (worded(restatement.message), letter):
        assert "falls short by $2,600.00" in text
        assert "excess capital of $997,400.00" in text
    assert not Finding.visible_to(desk.user("officer")).filter(kind="restatement").exists()

    acknowledged.refresh_from_db()
    assert acknowledged.closed_on
    assert list(acknowledged.observations.values_list("holds", "amount")) == [(False, 2600)] * 3
    client.force_login(desk.user("regulator"))
    page = client.get(f"/findings/{acknowledged.pk}/").text
    assert "Called the firm" in page
    assert page.count("No longer holds") == 3


def test_replacing_a_past_days_positions_is_a_restatement(desk, acknowledged):
    with desk.working():
        new_version(desk.alpha.pk, DAYS[1], "positions", None)
    assert "excess capital of $33,400.00" in worded(found("restatement").get().message)
    assert list(found("capital_deficiency").values_list("opened_on", "closed_on", "note")) == [
        (DAYS[2], None, "Called the firm"),
        (DAYS[0], DAYS[1], "Called the firm"),
    ]


def test_a_spell_of_missing_data_does_not_hide_a_restatement(desk, acknowledged):
    with desk.working():
        CapitalFigure.unscoped.filter(participant=desk.alpha).delete()
    assert not found("restatement").exists()
    report_capital(desk, 1_283_400)
    assert "falls short by $2,600.00" in worded(found("restatement").get().message)


def test_shrinking_an_acknowledged_deficiency_is_a_restatement(desk, acknowledged):
    report_capital(desk, 285_999)
    text = worded(found("restatement").get().message)
    assert text.index("$2,600.00") < text.index("$1.00")


def test_a_deficiency_cured_from_a_new_day_is_no_restatement(desk, acknowledged):
    report_capital(desk, 1_283_400, DAYS[3])
    with desk.working():
        desk.close("USD", "1.2000", DAYS[3])
        desk.hold(desk.inventory, 1_000_000, desk.usd, DAYS[3])
    assert found("capital_deficiency").get().closed_on == DAYS[3]
    assert not found("restatement").exists()


@pytest.mark.parametrize(("shortfall", "alerts"), [(3899, False), (3900, True), (25_000_000, True)])
def test_marked_worsening_alerts_again(desk, acknowledged, client, shortfall, alerts):
    report_capital(desk, 286_000 - shortfall, DAYS[2])
    finding = found("capital_deficiency").get()
    assert (finding.amount, finding.acknowledged_at is None) == (shortfall, alerts)
    assert sum("markedly worse" in letter for letter in letters("regulator")) == alerts
    client.force_login(desk.user("regulator"))
    assert "Called the firm" in client.get(f"/findings/{finding.pk}/").text


def test_moving_a_rulebook_later_recomputes_the_days_between(desk):
    hold_dollars(desk, DAYS[:3])
    former = capital(desk.alpha, DAYS[0]).run.rulebook
    with desk.working():
        period = RulebookPeriod.objects.create(rulebook="ciro", effective_from=DAYS[0])
    with desk.working():
        period.effective_from = DAYS[2]
        period.save()
    assert [capital(desk.alpha, day).run.rulebook for day in DAYS[:3]] == [former, former, "ciro"]


def test_correcting_an_underlyings_currency_recomputes_every_day(desk):
    account = desk.account("INV", "inventory")
    with desk.working():
        share = Underlying.objects.create(symbol="XYZ", asset_class="equity", name_en="XYZ")
        MarginRate.objects.create(underlying=share, effective_from=MONTH_END, rate=50)
        for day in DAYS[:2]:
            desk.close("USD", "1.2000", day)
            Close.objects.create(underlying=share, date=day, value=10)
            desk.hold(account, 100, share, day)
    assert result(account, DAYS[0]).requirement == 500
    with desk.working():
        share.currency = desk.usd
        share.save()
    assert result(account, DAYS[0]).requirement == result(account, DAYS[1]).requirement >= 600


def test_cash_sent_late_for_one_day_is_awaited_on_the_next(desk):
    account = desk.account("A")
    with desk.working():
        for day in DAYS[:2]:
            open_snapshot(desk.alpha.pk, day, "positions", None)
    with desk.working():
        desk.cash(account, -800_000, DAYS[0])
    assert ParticipantResult.unscoped.get(date=DAYS[1], is_current=True).standing == "incomplete"
