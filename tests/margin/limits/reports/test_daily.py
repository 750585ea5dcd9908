"""The daily regime: gross long and short by owner, due at 9:00 on the next business day."""

from datetime import date

import pytest

from margin.limits.reports import filing
from margin.limits.reports.lines import read_lines
from margin.limits.reports.models import ReportingRegime, WeeklyReport
from margin.limits.reports.weeks import keep_reports
from tests.desk import DAY
from tests.margin.limits.scenarios import MONDAY, TUESDAY, calls, noon, open_kinds, report_of
from tests.securities import holder, product, security, series


@pytest.fixture
def daily(db):
    return ReportingRegime.objects.create(effective_from=date(2005, 10, 20), is_daily=True)


def lines(desk):
    stored = report_of(desk.alpha).versions.get().lines
    return sorted((line.reference, line.side, line.long, line.uncovered) for line in read_lines(stored))


def owed(desk):
    reports = WeeklyReport.unscoped.filter(participant=desk.beta).order_by("date")
    return [(report.date.day, report.due_on.day, report.is_daily) for report in reports]


def test_options_and_futures_on_a_share_add_up_gross(desk, daily):
    share = security("XYZ", close="50")
    options, future = product("XYZ", share), series(product("FXZ", share, kind="future"), "future")
    call, put = series(options, "call", "50"), series(options, "put", "50")
    holder(desk, (100, call), (100, put), (51, future), number="OVER")
    holder(desk, (100, call), (100, put), (50, future), number="AT")
    holder(desk, (250, call), (-250, put), number="BOTH")
    first, second = holder(desk, (251, call), number="TWO"), holder(desk, (-251, call), number="TWO-B")
    second.client = first.client
    second.save()
    assert lines(desk) == [
        *(("C-OVER", "call", 100, 0), ("C-OVER", "future", 51, 0), ("C-OVER", "put", 100, 0)),
        ("C-TWO", "call", 251, 251),
    ]


def test_the_standard_and_the_mini_index_futures_share_a_threshold(desk, daily):
    index = security("TX60", "index", close="600")
    sxf, sxm = (series(product(name, index, kind="future"), "future") for name in ("SXF", "SXM"))
    holder(desk, (-600, sxf), (-401, sxm), number="OVER")
    holder(desk, (-600, sxf), (-400, sxm), (1500, series(product("SXO", index), "call", "600")), number="AT")
    assert lines(desk) == [("C-OVER", "future", 0, 1001)]


def test_a_report_is_owed_for_each_day_of_the_regime_and_follows_its_date(desk, daily):
    calls(desk, "A1", 1)
    keep_reports(TUESDAY)
    assert owed(desk) == [(20, 21, True), (21, 24, True), (24, 25, True)]
    daily.effective_from = MONDAY
    daily.save()
    keep_reports(TUESDAY)
    assert owed(desk) == [(21, 26, False), (24, 25, True)]


@pytest.mark.parametrize(("hour", "minute", "is_late"), [(9, 0, False), (9, 1, True)])
def test_it_is_due_at_nine(desk, daily, client, hour, minute, is_late):
    calls(desk, "A1", 501)
    report, officer = report_of(desk.alpha), desk.user("officer")
    filing.file_report(
        report, report.versions.get().digest, "", officer, noon(MONDAY).replace(hour=hour, minute=minute)
    )
    assert ("weekly_report_late" in open_kinds()) == is_late
    client.force_login(officer)
    assert client.get("/api/v1/weekly-reports/", {"is_late": True, "date": DAY}).json()["count"] == is_late
    page = client.get(report.get_absolute_url()).text
    assert "Daily report of" in page
    assert "Short contracts" in page
    assert "Short, covered" not in page
    assert client.get(report.get_absolute_url(), {"export": "pdf"}).getvalue().startswith(b"%PDF")
