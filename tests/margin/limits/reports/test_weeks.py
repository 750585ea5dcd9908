from datetime import date

from accounts.mail.models import Mail
from margin.limits.reports.models import WeeklyReport
from margin.limits.reports.weeks import keep_reports
from margin.runs.findings import release_resigned
from rates.calendar.models import Holiday
from tests.desk import DAY
from tests.margin.limits.scenarios import MONDAY, THURSDAY, TUESDAY, WEDNESDAY, calls, file, open_kinds, report_of


def owed(participant):
    reports = WeeklyReport.unscoped.filter(participant=participant).order_by("date")
    return [(str(report.date), str(report.due_on)) for report in reports]


def test_every_participant_owes_one_once_the_week_has_ended(desk):
    calls(desk, "A1", 1, day=date(2005, 10, 5))
    keep_reports(date(2005, 10, 7))
    assert owed(desk.beta) == []
    keep_reports(date(2005, 10, 15))
    assert owed(desk.beta) == [("2005-10-07", "2005-10-13"), ("2005-10-14", "2005-10-19")]


def test_good_friday_ends_the_week_on_thursday(desk):
    calls(desk, "A1", 1, day=date(2005, 3, 24))
    assert owed(desk.alpha) == [("2005-03-24", "2005-03-30")]


def test_an_archive_owes_nothing_for_the_years_since(desk):
    calls(desk, "A1", 1)
    keep_reports(date(2020, 1, 1))
    assert len(owed(desk.beta)) == 1


def test_a_firm_that_had_resigned_owes_nothing(desk):
    calls(desk, "A1", 1)
    file(desk)
    keep_reports(THURSDAY)
    desk.beta.resigned_on = DAY
    desk.beta.save()
    keep_reports(THURSDAY)
    assert (owed(desk.beta), open_kinds()) == ([], [])


def test_reminders_go_once_each_to_the_firms_own_officers(desk):
    officer = desk.user("officer")
    calls(desk, "A1", 600, address=""), calls(desk, "B1", 600, participant=desk.beta)
    file(desk, desk.beta)
    for day in (date(2005, 10, 22), MONDAY, TUESDAY, TUESDAY, WEDNESDAY):
        keep_reports(day)
    mails = list(Mail.unscoped.order_by("pk"))
    assert [(mail.recipient, mail.subject[-12:]) for mail in mails] == [(officer, "Oct 26, 2005")] * 2 + [
        (officer, "is due today")
    ]
    assert "has no address" in mails[0].body


def test_a_late_report_is_a_finding(desk):
    calls(desk, "A1", 600), calls(desk, "B1", 600, participant=desk.beta)
    keep_reports(WEDNESDAY)
    file(desk, desk.beta, on=WEDNESDAY)
    assert open_kinds() == []
    keep_reports(THURSDAY), keep_reports(THURSDAY)
    assert open_kinds() == ["weekly_report_overdue"]
    file(desk, on=THURSDAY)
    assert open_kinds() == ["weekly_report_late"]


def test_a_closing_entered_afterwards_moves_the_due_date(desk):
    calls(desk, "A1", 600)
    keep_reports(THURSDAY)
    Holiday.objects.create(date=TUESDAY, name_en="Storm", exchange_closed=True)
    keep_reports(THURSDAY)
    assert (report_of(desk.alpha).due_on, open_kinds()) == (THURSDAY, [])


def test_officers_are_told_when_the_book_contradicts_a_filing(desk):
    account = calls(desk, "A1", 600)
    file(desk)
    desk.hold(account, 1, desk.series("call", "120"))
    assert report_of(desk.alpha).status == "to_correct"
    keep_reports(MONDAY), keep_reports(TUESDAY)
    assert "needs a correction" in Mail.unscoped.get().subject


def storm(day, closed=True):
    Holiday.objects.update_or_create(date=day, defaults={"name_en": "Storm", "exchange_closed": closed})


def test_a_corrected_holiday_moves_an_unfiled_report_at_once(desk):
    calls(desk, "A1", 600)
    keep_reports(THURSDAY)
    storm(TUESDAY)
    assert (report_of(desk.alpha).due_on, open_kinds()) == (THURSDAY, [])
    storm(TUESDAY, closed=False)
    assert report_of(desk.alpha).due_on == WEDNESDAY
    keep_reports(THURSDAY)
    assert open_kinds(desk.user("officer")) == ["weekly_report_overdue"]


def test_a_closing_puts_a_late_filing_in_time_and_cancelling_it_makes_none_late(desk):
    calls(desk, "A1", 600)
    file(desk, on=date(2005, 10, 28))
    storm(MONDAY)
    assert (report_of(desk.alpha).due_on, open_kinds()) == (THURSDAY, ["weekly_report_late"])
    for closed in (True, False):
        storm(TUESDAY, closed)
        assert (report_of(desk.alpha).due_on, open_kinds()) == (date(2005, 10, 28), [])


def test_the_demos_deadlines_stop_at_its_last_positions(desk, client, settings):
    calls(desk, "A1", 600)
    client.force_login(desk.user("officer"))
    for settings.IS_DEMO in (False, True):
        assert ("Overdue" in client.get(report_of(desk.alpha).get_absolute_url()).text) is not settings.IS_DEMO
    report = report_of(desk.alpha)
    client.post(
        f"/api/v1/weekly-reports/{report.pk}/file/", {"digest": report.versions.get().digest}, "application/json"
    )
    assert (report_of(desk.alpha).filed_on, open_kinds()) == (DAY, [])


def test_a_resigned_firms_breach_ends_and_its_missed_report_does_not(desk):
    calls(desk, "A1", 80_000)
    keep_reports(THURSDAY)
    desk.alpha.resigned_on = MONDAY
    desk.alpha.save()
    officer = desk.user("officer")
    release_resigned(DAY)
    assert open_kinds(officer) == ["limit_breach", "weekly_report_overdue"]
    release_resigned(MONDAY)
    assert open_kinds(officer) == ["weekly_report_overdue"]
