"""Which days need a report: the last of each week, or every business day while the daily regime is in force."""

from datetime import date

from margin.limits.reports.models import ReportingRegime
from margin.rules.limits.schedule import report_due
from rates.calendar.days import Calendar


class Regimes:
    def __init__(self, calendar: Calendar) -> None:
        self._calendar = calendar
        self._changes = list(ReportingRegime.objects.order_by("-effective_from"))

    def is_daily(self, day: date) -> bool:
        return next((change.is_daily for change in self._changes if change.effective_from <= day), False)

    def days_of(self, week: date) -> list[date]:
        """Return the days of a week, given by its Monday, whose positions must be reported."""
        last = self._calendar.last_of_week(week)
        return [day for day in self._calendar.days(week, last) if day == last or self.is_daily(day)]


def due_on(day: date, calendar: Calendar, *, is_daily: bool) -> date:
    return calendar.next(day) if is_daily else report_due(day, calendar)
