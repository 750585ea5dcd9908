"""One week as the regulator sees it: who has filed, and what the filed reports add up to."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date

from django.db.models import Exists, OuterRef, QuerySet

from margin.limits.reports.lines import COUNTS, ClassTotal, read_totals
from margin.limits.reports.models import ReportVersion, WeeklyReport
from margin.limits.reports.weeks import monday_of

FILE = "reports.file_weeklyreport"
OVERSEE = "reports.oversee_weeklyreport"


@dataclass(frozen=True)
class Week:
    # Each with its last filed version, if it has one. Those that are not filed come first.
    reports: list[tuple[WeeklyReport, ReportVersion | None]]
    totals: list[ClassTotal]

    @property
    def filed(self) -> int:
        return sum(version is not None for _, version in self.reports)

    @property
    def waiting(self) -> int:
        return len(self.reports) - self.filed


def last_filed() -> QuerySet[ReportVersion]:
    filed = ReportVersion.unscoped.exclude(filed_at=None)
    later = filed.filter(report=OuterRef("report"), number__gt=OuterRef("number"))
    return filed.exclude(Exists(later)).defer("lines")


def latest_report_day() -> date | None:
    return WeeklyReport.unscoped.values_list("date", flat=True).first()


def week_of(day: date) -> Week:
    """Return the reports of a day under the daily regime, or else those of its week."""
    reports = WeeklyReport.unscoped.select_related("participant")
    daily = reports.filter(date=day, is_daily=True)
    reports = daily if daily.exists() else reports.filter(week=monday_of(day), is_daily=False)
    versions = {version.report_id: version for version in last_filed().filter(report__in=reports)}
    by_class = defaultdict(list)
    for version in versions.values():
        for total in read_totals(version.totals):
            by_class[total.underlying, total.on_future, total.side].append(total)
    totals = [
        ClassTotal(
            underlying=underlying,
            on_future=on_future,
            side=side,
            **{name: sum(getattr(total, name) for total in own) for name in (*COUNTS, "holders")},
        )
        for (underlying, on_future, side), own in sorted(by_class.items())
    ]
    ordered = sorted(reports, key=lambda report: (report.pk in versions, report.participant.name))
    return Week([(report, versions.get(report.pk)) for report in ordered], totals)
