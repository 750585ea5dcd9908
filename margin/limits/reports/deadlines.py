"""The findings on a report's due date, and moving that date when the calendar is corrected."""

from datetime import date, timedelta

from accounts.scoping import scope
from margin.findings import service as findings
from margin.findings.kinds import Detection
from margin.findings.models import Finding
from margin.limits.reports.findings import FILED_LATE, OVERDUE
from margin.limits.reports.models import WeeklyReport
from margin.limits.reports.regimes import due_on
from rates.calendar.days import Calendar
from tabular.wording import Message


def note_overdue(report: WeeklyReport) -> None:
    message = Message(
        "The report on the positions of {day} was due on {due}, and has not been filed.",
        day=report.date,
        due=report.due_on,
    )
    detection = Detection(
        OVERDUE, message, key=report.deadline_key, article=report.article, link=report.get_absolute_url()
    )
    findings.report(report.participant_id, report.due_on + timedelta(days=not report.is_daily), detection)


def note_late_filing(report: WeeklyReport) -> None:
    assert report.filed_on
    findings.close(report.participant_id, report.filed_on, OVERDUE, report.deadline_key)
    message = Message(
        "The report on the positions of {day} was due on {due}, and was filed on {filed}.",
        day=report.date,
        due=report.due_on,
        filed=report.filed_on,
    )
    detection = Detection(
        FILED_LATE, message, key=report.deadline_key, article=report.article, link=report.get_absolute_url()
    )
    findings.report(report.participant_id, report.filed_on, detection)


def move_unfiled(calendar: Calendar) -> bool:
    """Move the dates of unfiled reports to fit the calendar. Tells whether any moved, and so needs a new draft."""
    moved = False
    for report in WeeklyReport.unscoped.filter(filed_on=None):
        day = report.date if report.is_daily else calendar.last_of_week(report.week)
        due = due_on(day, calendar, is_daily=report.is_daily)
        with scope(report.participant_id):
            unfiled = WeeklyReport.scoped.filter(pk=report.pk, filed_on=None)
        if (day, due) != (report.date, report.due_on) and unfiled.update(date=day, due_on=due, is_stale=True):
            moved = True
            if due != report.due_on:
                _end_overdue(report)
    return moved


def _end_overdue(report: WeeklyReport) -> None:
    """Close a report's overdue finding and free its key, so that it can open again if the deadline moves back."""
    findings.close(report.participant_id, report.due_on, OVERDUE, report.deadline_key)
    with scope(report.participant_id):
        ended = Finding.scoped.filter(kind=OVERDUE.code, key=report.deadline_key)
    for pk in ended.values_list("pk", flat=True):
        ended.update(key=f"{report.deadline_key} {pk}")


def extend_filed(closing: date, calendar: Calendar) -> None:
    """Extend the due dates of filed reports that a new market closing affects.

    A filed report's due date never moves earlier: the firm relied on the one that it was shown.
    """
    for report in WeeklyReport.unscoped.filter(date__lt=closing, due_on__gte=closing).exclude(filed_on=None):
        if (due := due_on(report.date, calendar, is_daily=report.is_daily)) <= report.due_on:
            continue
        with scope(report.participant_id):
            late = Finding.scoped.filter(kind=FILED_LATE.code, key=report.deadline_key)
        was_open = late.filter(closed_on=None).exists()
        findings.close(report.participant_id, due, FILED_LATE, report.deadline_key)
        report.due_on = due
        report.save(update_fields=["due_on"])
        if was_open and report.is_late(due):
            note_late_filing(report)
