"""Sections 4111 and 4132. Unless a case says otherwise, capital is 600 and the margin required is 1,000."""

from decimal import Decimal

import pytest

from accounts.models import CapitalFigure
from margin.findings.models import Finding
from margin.rulebooks.models import RulebookPeriod
from margin.rules.early_warning import Reported, verdicts
from margin.rules.rulebooks import RULEBOOKS
from margin.runs.models import ParticipantResult
from margin.runs.reproduction import reproduce_capital
from tests.desk import DAY
from tests.securities import JANUARY, holder, open_findings

LOSING = {"previous_six_month_profit": -600, "previous_capital": 599}


def run(capital=600, margin=1000, is_complete=True, **figures):
    reported = Reported(**{name: Decimal(figure) for name, figure in figures.items()})
    return verdicts(Decimal(capital), Decimal(margin), reported, RULEBOOKS["ciro"], is_complete=is_complete)


@pytest.mark.parametrize(
    ("test", "figures", "expected"),
    [
        ("reserve", {"early_warning_reserve": 0}, "passed"),
        ("reserve", {"early_warning_reserve": "-0.01"}, "level_1"),
        ("excess", {"early_warning_excess": 0}, "passed"),
        ("excess", {"early_warning_excess": "-0.01"}, "level_2"),
        ("capital", {"margin": 12_000}, "passed"),
        ("capital", {"margin": 30_000}, "level_1"),
        ("capital", {"margin": 30_001}, "level_2"),
        ("profitability_1", {"six_month_profit": -600, **LOSING}, "passed"),
        ("profitability_1", {"six_month_profit": -601, **LOSING}, "level_1"),
        ("profitability_1", {"six_month_profit": -1200, **LOSING}, "level_1"),
        ("profitability_1", {"six_month_profit": -1201, **LOSING}, "level_2"),
        ("profitability_1", {"six_month_profit": -1201, **LOSING, "previous_capital": 600}, "passed"),
        ("profitability_1", {"six_month_profit": -1201, "previous_six_month_profit": 0}, "passed"),
        ("profitability_1", {"six_month_profit": -1201, "previous_six_month_profit": -600}, "not_run"),
        ("profitability_1", {"six_month_profit": 5000}, "passed"),
        ("profitability_2", {"month_profit": 5000}, "passed"),
        ("profitability_2", {"month_profit": -100}, "passed"),
        ("profitability_2", {"month_profit": -101}, "level_1"),
        ("profitability_2", {"month_profit": -200}, "level_1"),
        ("profitability_2", {"month_profit": -201}, "level_2"),
        ("profitability_2", {"month_profit": -100, "is_complete": False}, "not_run"),
        ("profitability_2", {"month_profit": -101, "is_complete": False}, "level_1"),
        ("profitability_3", {"three_month_profit": -600}, "passed"),
        ("profitability_3", {"three_month_profit": -601}, "level_2"),
        ("frequency", {"past_early_warnings": 2}, "passed"),
        ("frequency", {"past_early_warnings": 3}, "level_2"),
        ("together", {"month_profit": -101, "early_warning_reserve": -1}, "level_2"),
        ("together", {"month_profit": -101, "margin": 12_001}, "level_2"),
        ("together", {"month_profit": -101, "early_warning_reserve": 0}, "passed"),
        ("together", {"month_profit": -101}, "not_run"),
    ],
)
def test_each_edge_of_the_table(test, figures, expected):
    assert run(**figures)[test] == expected


def test_a_test_with_no_figures_is_not_run():
    assert [test for test, verdict in run().items() if verdict != "not_run"] == ["capital"]


def test_a_reported_loss_is_an_early_warning_on_the_page_and_in_the_findings(desk, client):
    holder(desk, (100, desk.usd))
    with desk.working():
        figures = CapitalFigure.unscoped.get(participant=desk.alpha)
        figures.month_profit = -130_000  # six times this is over the excess of 750,000
        figures.save()
    assert open_findings("early_warning_1") == ["Profitability test 2, on the month: failed at level 1."]
    assert {agrees for _, agrees in reproduce_capital(ParticipantResult.unscoped.all())} == {True}
    client.force_login(desk.user("regulator"))
    assert client.get(f"/participants/{desk.alpha.pk}/?date={DAY}").text.count("Not run: figures are missing") == 6


@pytest.mark.parametrize(("rulebook", "standing"), [("ciro", "deficient"), ("bourse-2006", "early_warning_2")])
def test_capital_of_exactly_zero_is_a_deficiency_under_4111(desk, client, rulebook, standing):
    RulebookPeriod.objects.create(rulebook=rulebook, effective_from=JANUARY)
    CapitalFigure.unscoped.update(other_margin=750_000)
    holder(desk, (100, desk.usd))
    capital = ParticipantResult.unscoped.get(is_current=True)
    assert (capital.excess, capital.standing) == (0, standing)
    client.force_login(desk.user("regulator"))
    page = client.get(f"/participants/{desk.alpha.pk}/?date={DAY}").text
    assert ("Risk adjusted capital" in page, "Excess capital" in page) == (rulebook == "ciro", rulebook != "ciro")


@pytest.mark.parametrize(("rulebook", "article"), [("ciro", "5111(2)"), ("bourse-2006", "9651 c)")])
def test_a_clients_deficiency_cites_the_rules_in_force(desk, client, rulebook, article):
    RulebookPeriod.objects.create(rulebook=rulebook, effective_from=JANUARY)
    with desk.working():
        account = desk.account("A1", name="Anne Roy", reference="Anne Roy")
        desk.hold(account, 100, desk.usd)
        desk.cash(account, -5000)
    assert Finding.unscoped.get(kind="client_deficiency").article == article
    client.force_login(desk.user("officer"))
    assert f"capital, article {article}" in client.get(f"/accounts/{account.pk}/?date={DAY}").text
    assert f"Article {article[:4]}: the firm" in client.get(f"/?date={DAY}").text
    assert "A1 · Anne Roy · $" in client.get("/margin-calls/issue/").text
