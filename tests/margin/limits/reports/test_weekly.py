from datetime import date

import pytest
from django.core.exceptions import ValidationError

from accounts.positions.snapshots import new_version
from margin.limits.reports import filing
from margin.limits.reports.lines import read_lines
from margin.limits.reports.models import ReportVersion
from margin.limits.reports.oversight import week_of
from margin.limits.reports.weeks import keep_reports
from tests.desk import DAY
from tests.margin.limits.scenarios import MONDAY, calls, file, group, noon, report_of


def lines(desk, *names):
    return [
        tuple(getattr(line, name) for name in names) for line in read_lines(report_of(desk.alpha).versions.last().lines)
    ]


def test_it_lists_each_side_strictly_above_the_threshold(desk):
    calls(desk, "A0", 500)
    account = calls(desk, "A1", -600, name="Léa Côté", address="1 rue A")
    desk.hold(account, 1_000_000, desk.usd)
    desk.hold(account, 50, desk.series("put", "118"))
    desk.hold(account, 400, desk.series("call", "125"))
    fields = "name", "address", "underlying", "side", "long", "covered", "uncovered"
    assert lines(desk, *fields) == [("Léa Côté", "1 rue A", "USD", "bearish", 50, 100, 500)]
    assert (report_of(desk.alpha).due_on, report_of(desk.alpha).status) == (date(2005, 10, 26), "ready")


def test_the_firm_and_its_insiders_are_clients(desk):
    desk.hold(desk.account("INV", "inventory"), 501, desk.series("call", "120"))
    calls(desk, "A1", 502, is_insider=True)
    assert lines(desk, "capacity", "address", "long") == [
        ("participant", "1 Test Street", 501),
        ("insider", "2 Test Street", 502),
    ]


def test_each_member_of_a_reportable_group_is_named(desk):
    group("Family", calls(desk, "A1", 500), calls(desk, "A2", 1), desk.account("A3"), participant=desk.alpha)
    assert lines(desk, "name", "group", "long") == [("Client A1", "Family", 500), ("Client A2", "Family", 1)]


def test_options_that_expire_that_day_are_reported(desk):
    desk.hold(desk.account("A1"), 501, desk.series("call", "120", expiry=DAY))
    assert lines(desk, "long") == [(501,)]


def test_a_nil_report_is_filed_like_any_other(desk):
    new_version(desk.alpha.pk, DAY, "positions", None)
    assert file(desk).is_nil
    assert report_of(desk.alpha).filed_on == MONDAY


def test_missing_positions_never_yield_a_nil_report(desk):
    calls(desk, "A1", 600, day=date(2005, 10, 20))
    keep_reports(MONDAY)
    assert not report_of(desk.alpha).versions.get().is_nil
    with pytest.raises(ValidationError, match="No positions have been received for Oct 21, 2005"):
        file(desk)
    calls(desk, "A2", 600)
    assert file(desk).line_count == 1


def test_a_missing_address_blocks_it_until_entered(desk):
    account = calls(desk, "A1", 600, address=" ")
    calls(desk, "A2", 5, address="", day=MONDAY)
    with pytest.raises(ValidationError, match=r"Client A1 \(C-A1\) must be reported, and has no address"):
        file(desk)
    account.client.address = "1 rue A"
    account.client.save()
    assert report_of(desk.alpha).status == "ready"


def test_only_what_was_reviewed_is_filed(desk):
    account = calls(desk, "A1", 600)
    report = report_of(desk.alpha)
    reviewed = report.versions.get().digest
    desk.hold(account, 1, desk.series("call", "120"))  # No worker has seen it yet.
    with pytest.raises(ValidationError, match="has changed"):
        filing.file_report(report, reviewed, "", desk.user("officer"), noon(MONDAY))


def test_the_administrator_cannot_sign(desk):
    calls(desk, "A1", 600)
    report = report_of(desk.alpha)
    with pytest.raises(ValidationError, match="Only an officer"):
        filing.file_report(report, report.versions.get().digest, "", desk.user("administrator"), noon(MONDAY))


def test_a_filed_report_never_changes(desk):
    account = calls(desk, "A1", 600)
    version = file(desk)
    for deed in (version.save, version.delete, lambda: file(desk)):
        with pytest.raises(ValidationError):
            deed()
    stored = ReportVersion.unscoped.values().get()
    account.client.name = "Renamed"
    account.client.save()
    assert report_of(desk.alpha).status == "filed"
    new_version(desk.alpha.pk, DAY, "positions", None)
    assert report_of(desk.alpha).status == "to_correct"
    assert ReportVersion.unscoped.values().get(number=1) == stored


def test_a_correction_shows_what_differs(desk):
    changed, removed = calls(desk, "A1", 600), calls(desk, "A2", 700)
    calls(desk, "A3", 800)
    file(desk)
    desk.hold(changed, 50, desk.series("call", "120"))
    desk.hold(removed, -700, desk.series("call", "120"))
    calls(desk, "A4", 900)
    with pytest.raises(ValidationError, match="Say why"):
        file(desk)
    version = file(desk, on=date(2005, 11, 30), note="Late trades")
    assert [(each.line.name, each.change, each.before, each.after) for each in version.differences()] == [
        ("Client A1", "Long contracts", 600, 650),
        ("Client A4", "Line added", None, 900),
        ("Client A2", "Line removed", 700, None),
    ]
    assert (version.number, report_of(desk.alpha).is_late(date(2006, 1, 1))) == (2, False)


def test_a_correction_that_is_no_longer_needed_goes_away(desk):
    account = calls(desk, "A1", 600)
    file(desk)
    mistake = desk.hold(account, 50, desk.series("call", "120"))
    assert report_of(desk.alpha).versions.count() == 2
    mistake.delete()
    assert (report_of(desk.alpha).status, ReportVersion.unscoped.count()) == ("filed", 1)


def test_an_address_is_corrected_when_the_officer_asks(desk):
    client = calls(desk, "A1", 600).client
    report = file(desk).report
    with pytest.raises(ValidationError, match="Nothing differs"):
        filing.start_correction(report)
    client.address = "9 rue B"
    client.save()
    filing.start_correction(report)
    assert [each.after for each in file(desk, note="Wrong address").differences()] == ["9 rue B"]


def test_market_totals_take_each_last_filing_and_each_account_once(desk):
    account = calls(desk, "A1", 600)
    account.participant_has_interest = account.is_correction = True
    account.save()
    calls(desk, "B1", 1_000, participant=desk.beta)
    assert file(desk).line_count == 2
    desk.hold(account, 100, desk.series("call", "120"))
    assert ([each.long for each in week_of(DAY).totals], week_of(DAY).waiting) == ([600], 1)
    file(desk, note="More"), file(desk, desk.beta)
    assert ([each.long for each in week_of(DAY).totals], week_of(DAY).waiting) == ([1_700], 0)
