"""Which reports are owed, and reminding those who owe them."""

from collections.abc import Iterable
from datetime import date, timedelta

from accounts.mail.outbox import send_once, users_with
from accounts.models import Participant, Role
from accounts.scoping import across_firms, scope
from margin.findings import service as findings
from margin.limits.queue import snapshots_between
from margin.limits.reports.corrections import note_if_uncorrected
from margin.limits.reports.deadlines import move_unfiled, note_overdue
from margin.limits.reports.drafting import draft_stale_reports
from margin.limits.reports.findings import OVERDUE
from margin.limits.reports.models import WeeklyReport
from margin.rules.limits.schedule import report_due
from rates.calendar.days import Calendar
from rates.calendar.service import desk_calendar
from tabular.wording import Message

_WEEK = timedelta(weeks=1)
# A desk that has had no positions for longer is an archive, and expects nothing more.
_IDLE_WEEKS = 4


def monday_of(day: date) -> date:
    return day - timedelta(days=day.weekday())


def keep_reports(today: date) -> None:
    """Open and draft the reports of the weeks that have ended, then remind, then note what is late."""
    calendar = desk_calendar()
    move_unfiled(calendar)
    open_reports(_ended_weeks(today, calendar), calendar)
    draft_stale_reports()
    for report in WeeklyReport.unscoped.exclude(status=WeeklyReport.Status.FILED).select_related("participant"):
        if report.filed_on:
            _remind_to_correct(report)
            note_if_uncorrected(report, today, calendar)
        elif not report.participant.is_active_on(report.date):
            _withdraw(report, today)
        elif report.is_late(today):
            note_overdue(report)
        else:
            _remind(report, today, calendar)


def open_reports(weeks: Iterable[date], calendar: Calendar, participant_id: int | None = None) -> None:
    with scope(participant_id) if participant_id else across_firms():
        firms, on_record = Participant.scoped.all(), WeeklyReport.scoped.all()
    days = {week: calendar.last_of_week(week) for week in weeks}
    opened = set(on_record.filter(week__in=days).values_list("participant", "week"))
    reports = [
        WeeklyReport(participant=firm, week=week, date=day, due_on=report_due(day, calendar))
        for firm in firms
        for week, day in days.items()
        if (firm.pk, week) not in opened and firm.is_active_on(day)
    ]
    on_record.bulk_create(reports, batch_size=500, ignore_conflicts=True)


def _ended_weeks(today: date, calendar: Calendar) -> set[date]:
    """Return the Mondays of the ended weeks that need reports.

    These are the weeks in which the desk received positions and, while it is in use, the weeks since.
    """
    days = snapshots_between(None, today).order_by().values_list("date", flat=True).distinct()
    weeks = {monday_of(day) for day in days if calendar.covers(monday_of(day))}
    recent = [monday_of(today) - back * _WEEK for back in range(_IDLE_WEEKS + 1)]
    first_recent = min(weeks.intersection(recent), default=date.max)
    weeks.update(week for week in recent if week > first_recent)
    return {week for week in weeks if week <= calendar.last_of_week(week) < today}


def _withdraw(report: WeeklyReport, today: date) -> None:
    """Delete an unfiled report that is no longer owed, because the firm turns out not to have been active that day."""
    findings.close(report.participant_id, today, OVERDUE, report.deadline_key)
    with scope(report.participant_id):
        WeeklyReport.scoped.filter(pk=report.pk, filed_on=None).delete()


def _remind(report: WeeklyReport, today: date, calendar: Calendar) -> None:
    """Remind the officers of a report when it is drafted, on the business day before it is due, and on that day."""
    if today == report.due_on:
        stage, subject = "due", Message("Your weekly position report is due today")
    else:
        stage = "eve" if today >= calendar.previous(report.due_on) else "drafted"
        subject = Message("Your weekly position report is due on {due}", due=report.due_on)
    text = Message("Review and file the report on the positions of {day}, even if it is a nil report.", day=report.date)
    blocks = report.versions.values_list("blocks", flat=True).last() or []
    _write_to_officers(report, stage, subject, [text, *map(Message.from_json, blocks)])


def _remind_to_correct(report: WeeklyReport) -> None:
    text = Message(
        "The report that you filed on the positions of {day} no longer agrees with the book.", day=report.date
    )
    subject = Message("A weekly position report needs a correction")
    _write_to_officers(report, f"correction {report.versions.count()}", subject, [text])


def _write_to_officers(report: WeeklyReport, stage: str, subject: Message, paragraphs: list[Message]) -> None:
    officers = users_with(Role.OFFICER, report.participant_id)
    send_once(f"weekly report {report.pk} {stage}", officers, subject, paragraphs, report.get_absolute_url())
