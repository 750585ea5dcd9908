"""A report's state in a word, for lists and panels."""

from datetime import date

from django.utils.translation import gettext as _

from margin.limits.reports.models import WeeklyReport

_TONES = {"drafting": "neutral", "blocked": "warning", "ready": "info", "filed": "good", "to_correct": "warning"}


def badge(report: WeeklyReport, today: date) -> tuple[str, str]:
    """Return the label and the tone of a report's status badge."""
    if report.is_late(today) and report.filed_on is None:
        return _("Overdue"), "bad"
    if report.is_late(today) and report.status == WeeklyReport.Status.FILED:
        return _("Filed late"), "warning"
    return report.get_status_display(), _TONES[report.status]
