"""The findings on a filed report that no longer agrees with the book."""

from collections.abc import Iterator, Sequence
from datetime import date

from accounts.scoping import scope
from margin.findings import service as findings
from margin.findings.kinds import Detection
from margin.findings.restatements import quoted_in_part
from margin.limits.reports.findings import UNCORRECTED
from margin.limits.reports.lines import COMPARED, COUNTS, Line
from margin.limits.reports.models import WeeklyReport
from margin.limits.subjects import side_name
from margin.rules.limits.schedule import DAYS_TO_REPORT
from rates.calendar.days import Calendar
from tabular.wording import Message, joined


def note_restatement(report: WeeklyReport, filed: Sequence[Line], now: Sequence[Line]) -> None:
    opening = Message("The report filed on the positions of {day} no longer agrees with the book.", day=report.date)
    change = joined([opening, quoted_in_part(list(_changes(filed, now)))])
    findings.restate(f"report {report.week}", report.participant_id, report.date, change, report.get_absolute_url())


def _changes(filed: Sequence[Line], now: Sequence[Line]) -> Iterator[Message]:
    before, after = ({line.key: line for line in lines} for lines in (filed, now))
    for key, line in (before | after).items():
        for name in COUNTS:
            was, has = (getattr(lines.get(key), name, 0) for lines in (before, after))
            if was != has:
                yield Message(
                    "{holder}, {side} side of {name} ({column}): {before} filed, {after} now.",
                    holder=line.name,
                    side=side_name(line.side),
                    name=line.class_name,
                    column=Message(COMPARED[name]),
                    before=was,
                    after=has,
                )


def await_correction(report: WeeklyReport, today: date) -> date:
    """Return the day since which a correction is awaited, and record it if that is today."""
    if report.to_correct_since is None:
        report.to_correct_since = today
        _store(report)
    return report.to_correct_since


def note_if_uncorrected(report: WeeklyReport, today: date, calendar: Calendar) -> None:
    """Open a finding once a correction has waited longer than a report may. The rules give it no deadline."""
    since = await_correction(report, today)
    if today > calendar.add(since, DAYS_TO_REPORT):
        message = Message(
            "The report on the positions of {day} has needed a correction since {since}, and none has been filed.",
            day=report.date,
            since=since,
        )
        detection = Detection(UNCORRECTED, message, key=_key(report), article="6654 a)", link=report.get_absolute_url())
        findings.report(report.participant_id, today, detection)


def end_correction(report: WeeklyReport, today: date) -> None:
    """Stop awaiting a correction, because it is filed or the book agrees with the report again."""
    if report.to_correct_since:
        findings.close(report.participant_id, today, UNCORRECTED, _key(report))
        report.to_correct_since = None
        _store(report)


def _key(report: WeeklyReport) -> str:
    return f"{report.week} {report.to_correct_since}"


def _store(report: WeeklyReport) -> None:
    with scope(report.participant_id):
        WeeklyReport.scoped.filter(pk=report.pk).update(to_correct_since=report.to_correct_since)
