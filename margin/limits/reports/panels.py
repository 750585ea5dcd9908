import datetime
from typing import Any

from django.http import HttpRequest

from accounts.models import Participant
from margin.limits import clock
from margin.limits.reports.badges import badge
from margin.limits.reports.models import WeeklyReport
from tabular.web.panels import Panel

_SHOWN = 6


def owed(request: HttpRequest, date: datetime.date, participant: Participant | None = None) -> dict[str, Any] | None:
    """Return the panel of weekly reports: those still to be filed, the oldest first, then the latest filed."""
    reports = WeeklyReport.visible_to(request.user).filter(date__lte=date).select_related("participant")
    reports = reports.filter(participant=participant) if participant else reports
    waiting = reports.exclude(status=WeeklyReport.Status.FILED).order_by("date", "participant_id")
    shown = [*waiting[:_SHOWN], *reports.filter(status=WeeklyReport.Status.FILED)[:_SHOWN]][:_SHOWN]
    today = clock.today()
    return {"rows": [(each, *badge(each, today)) for each in shown], "waiting": waiting.count()} if shown else None


PANELS = [
    Panel(page, "reports/panel.html", owed, "reports.view_weeklyreport", 41) for page in ("dashboard", "participant")
]
