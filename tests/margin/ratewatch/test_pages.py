"""The euro swings by 0.5 % and jumps by 3 % at close 271: 2.25 for 11 days, 3.75 for 20, then 2.75."""

import csv
import io
from dataclasses import replace
from decimal import Decimal

import pytest
from django.urls import reverse

from margin.ratewatch.reports.comparison import compare_methods, totals
from rates.market import quotes_on
from rates.models import Close


@pytest.fixture
def euro(desk, client, load, path):
    client.force_login(desk.user("regulator"))
    prices = path([*path.swings(270), 3, -0.5, *path.swings(28)])
    euro = load("EUR", prices.closes)
    euro.days = prices.days
    return euro


def api_row(client, route, **query):
    rows = client.get(reverse(f"api:{route}-list"), query).json()["results"]
    return next(row for row in rows if row["series"] == "EUR")


def exported_rows(client, route, **query):
    content = b"".join(client.get(reverse(route), query | {"export": "csv"}).streaming_content).decode("utf-8-sig")
    return [row for row in csv.DictReader(io.StringIO(content)) if row["Series"] == "EUR"]


def test_the_rate_table_announces_tomorrows_change(client, euro):
    row = api_row(client, "rates-in-force", date=euro.days[271])
    assert (row["rate"], row["next_rate"], row["group"], row["basis"]) == ("2.2500", "3.7500", 2, "first")
    assert api_row(client, "rates-in-force", date=euro.days[271], rulebook="ciro")["rate"] == "3.0000"
    assert exported_rows(client, "ratewatch:rates", date=euro.days[272])[0]["Basis"] == "Violation"
    assert "The history of GBP is too short" in client.get(reverse("ratewatch:rates")).text


def test_the_violation_summary_at_the_last_rate_or_at_each_days(client, euro):
    period = {"first": euro.days[262], "last": euro.days[281]}
    assert api_row(client, "violation-summary", **period)["summary"]["offside_days"] == 0
    summary = api_row(client, "violation-summary", daily_rates=True, **period)["summary"]
    assert (summary["offside_dates"], summary["share"], summary["exceeded"]) == ([str(euro.days[271])], "5.00", False)
    (row,) = exported_rows(client, "ratewatch:violations", daily_rates="on", **period)
    assert (row["Trading days"], row["Offside days"]) == ("20", "1")
    assert "had no rate" in api_row(client, "violation-summary", last=euro.days[200])["problem"]


def test_the_backtest(client, euro):
    period = {"first": euro.days[261], "last": euro.days[300]}
    row = api_row(client, "rate-backtest", **period)
    assert [row["floating"][key] for key in ("coverage", "average_rate", "changes")] == ["97.50", "3.11", 2]
    assert (row["offside"]["average_rate"], row["offside"]["changes"], row["phlx"]) == ("3.00", 0, None)
    assert [row["Rate changes"] for row in exported_rows(client, "ratewatch:backtest", **period)] == ["0", "2", ""]
    assert "97.50%" in client.get(reverse("ratewatch:backtest"), period).text


def test_the_backtests_totals_leave_out_a_series_that_one_method_lacks(euro):
    (both,) = compare_methods(euro.days[261], euro.days[300])
    floating_only = replace(both, results=both.results | {"offside": None})
    overall = totals([both, floating_only])
    assert (overall["offside"].days, overall["floating"].days, overall["phlx"]) == (40, 40, None)


def test_the_chart_sets_the_rate_against_each_move(client, euro):
    page = client.get(reverse("ratewatch:series", args=[euro.pk]), {"first": euro.days[270], "last": euro.days[272]})
    moves, rates = ([value and round(value, 2) for _, value in line.points] for line in page.context["chart"].series)
    assert (moves, rates) == ([None, 3, Decimal("0.5")], [Decimal("2.25"), Decimal("2.25"), Decimal("3.75")])
    assert [row.reason for row in page.context["table"].data] == ["violation", "first"]


@pytest.mark.parametrize(
    "query", [{"first": "2005-02-01", "last": "2005-01-01"}, {"last": "9999-12-31"}, {"first": "x"}]
)
def test_a_bad_period_gives_an_error_and_no_file(desk, client, query):
    client.force_login(desk.user("auditor"))
    for route in ("ratewatch:violations", "ratewatch:backtest"):
        assert "errorlist" in client.get(reverse(route), query | {"export": "csv"}).text
    assert client.get(reverse("api:violation-summary-list"), query).status_code == 400


def test_a_regulator_publishes_a_rate(client, euro):
    client.post(reverse("ratewatch:publish"), {"underlying": euro.pk, "rate": "5", "effective_from": euro.days[295]})
    row = api_row(client, "rates-in-force", date=euro.days[295])
    assert (row["rate"], row["computed_rate"], row["basis"]) == ("5.0000", "2.7500", "published")


def test_a_doubtful_close_is_confirmed_from_its_page_and_only_that_figure_is(desk, client, load, euro):
    day = euro.days[-1]
    load("EUR", {day: Decimal("0.78")})
    close = Close.objects.get(underlying=euro, date=day)
    address = reverse("ratewatch:confirm", args=[close.pk])
    assert address in client.get(reverse("ratewatch:series", args=[euro.pk])).text
    with desk.working():
        client.post(address)
    assert quotes_on(day)[euro.pk].price == Decimal("0.78")
    desk.close("EUR", "0.77", day)
    assert quotes_on(day)[euro.pk].price is None
