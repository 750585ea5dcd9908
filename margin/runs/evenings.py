"""Which business days are owed their evening run."""

from datetime import date, datetime, time, timedelta

from django.db.models import Max
from django.utils import timezone

from accounts.positions.models import Snapshot
from margin.runs.models import RunRequest
from rates.calendar.service import desk_calendar

EVENING = time(18, 30)  # in Montréal
FURTHEST_BACK = timedelta(days=31)


def due_evenings(now: datetime) -> list[date]:
    """Return the business days whose evening has come since the last evening run, the oldest first."""
    now, calendar = timezone.localtime(now), desk_calendar()
    today = now.date()
    latest = today if now.time() >= EVENING and calendar.is_open(today) else calendar.previous(today)
    last = RunRequest.unscoped.filter(cause=RunRequest.Cause.EVENING).aggregate(day=Max("date"))["day"]
    if last is None:
        # A new desk has missed nothing, unless firms had already sent it that day's positions.
        return [latest] if latest == today or Snapshot.unscoped.filter(date=latest).exists() else []
    missed = min(latest - last, FURTHEST_BACK).days
    return [day for back in reversed(range(missed)) if calendar.is_open(day := latest - timedelta(days=back))]
