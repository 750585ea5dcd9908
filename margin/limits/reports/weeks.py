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
from margin.limits.reports.regimes import Regimes, due_on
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
    regimes = Regimes(calendar)
    for report in WeeklyReport.unscoped.filter(filed_on=None).select_related("participant"):
        is_owed = report.date in regimes.days_of(report.week) and report.is_daily == regimes.is_daily(report.date)
        if not (is_owed and report.participant.is_active_on(report.date)):
            _withdraw(report, today)
    open_reports(_weeks_in_use(today, calendar), calendar, until=today - timedelta(days=1))
    draft_stale_reports()
    for report in WeeklyReport.unscoped.exclude(status=WeeklyReport.Status.FILED).select_related("participant"):
        if report.filed_on:
            _remind_to_correct(report)
            note_if_uncorrected(report, today, calendar)
        elif report.is_late(today):
            note_overdue(report)
        else:
            _remind(report, today, calendar)


def open_reports(
    weeks: Iterable[date], calendar: Calendar, participant_id: int | None = None, *, until: date = date.max
) -> None:
    """Open the reports owed for these weeks, given by their Mondays, up to a day."""
    with scope(participant_id) if participant_id else across_firms():
        firms, on_record = Participant.scoped.all(), WeeklyReport.scoped.all()
    regimes = Regimes(calendar)
    days = {day: regimes.is_daily(day) for week in weeks for day in regimes.days_of(week) if day <= until}
    opened = set(on_record.filter(week__in=set(map(monday_of, days))).values_list("participant", "date"))
    reports = [
        WeeklyReport(
            participant=firm,
            week=monday_of(day),
            date=day,
            due_on=due_on(day, calendar, is_daily=is_daily),
            is_daily=is_daily,
        )
        for firm in firms
        for day, is_daily in days.items()
        if (firm.pk, day) not in opened and firm.is_active_on(day)
    ]
    on_record.bulk_create(reports, batch_size=500, ignore_conflicts=True)


def _weeks_in_use(today: date, calendar: Calendar) -> set[date]:
    """Return the Mondays of the weeks that need reports.

    These are the weeks in which the desk received positions and, while it is in use, the weeks since.
    """
    days = snapshots_between(None, today).order_by().values_list("date", flat=True).distinct()
    weeks = {monday_of(day) for day in days if calendar.covers(monday_of(day))}
    recent = [monday_of(today) - back * _WEEK for back in range(_IDLE_WEEKS + 1)]
    first_recent = min(weeks.intersection(recent), default=date.max)
    weeks.update(week for week in recent if week > first_recent)
    return weeks


def _withdraw(report: WeeklyReport, today: date) -> None:
    """Delete an unfiled report that is no longer owed, because of the firm's dates or of the regime."""
    findings.close(report.participant_id, today, OVERDUE, report.deadline_key)
    with scope(report.participant_id):
        WeeklyReport.scoped.filter(pk=report.pk, filed_on=None).delete()


def _remind(report: WeeklyReport, today: date, calendar: Calendar) -> None:
    """Remind the officers of a report when it is drafted, on the business day before it is due, and on that day."""
    if report.is_daily:
        stage, subject = "due", Message("Your daily position report is due on {due}, at 9:00", due=report.due_on)
    elif today == report.due_on:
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
    subject = Message("A position report needs a correction")
    _write_to_officers(report, f"correction {report.versions.count()}", subject, [text])


def _write_to_officers(report: WeeklyReport, stage: str, subject: Message, paragraphs: list[Message]) -> None:
    officers = users_with(Role.OFFICER, report.participant_id)
    send_once(f"weekly report {report.pk} {stage}", officers, subject, paragraphs, report.get_absolute_url())
