"""The business day that a file states outside its rows."""

from datetime import date

from margin.portfolio.layouts.blocks import Remarks
from tabular.notation import Notation
from tabular.problems import BadFile, BadValue
from tabular.wording import Message


def stated_day(findings: Remarks, notation: Notation, *, has_column: bool) -> date | None:
    """Return the day that the file states, or else that of its export. Raises `BadFile` if it states several."""
    days: dict[date, int] = {}
    for text, row in findings.days.items():
        try:
            days.setdefault(notation.read_date(text), row)
        except BadValue as error:
            findings.note(Message("The day on row {row} was not read. {cause}", row=row, cause=error.cause))
    if len(days) > 1 and not has_column:
        first, second, *_ = days
        cause = Message(
            "The file is of {first}, and this row says {second}. Send one day at a time.", first=first, second=second
        )
        raise BadFile.because(cause, days[second])
    if len(days) == 1:
        ((day, row),) = days.items()
        findings.note(Message("Row {row} gives the file's day: {day}.", row=row, day=day))
        return day
    if findings.export_day and not (findings.days or has_column):
        try:
            day = notation.read_date(findings.export_day)
        except BadValue:
            return None
        findings.note(Message("The file states only the day of its export: {day}.", day=day))
        return day
    return None
