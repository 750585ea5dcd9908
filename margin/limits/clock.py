"""The day by which deadlines are judged."""

from datetime import date, datetime

from django.conf import settings
from django.utils import timezone

from margin.limits.book import latest_day


def today() -> date:
    """Return today's date or, in the demo, the day of its last positions, so that its deadlines never pass."""
    real = timezone.localdate()
    return (latest_day(None, real) or real) if settings.IS_DEMO else real


def now() -> datetime:
    return datetime.combine(today(), timezone.localtime().timetz()) if settings.IS_DEMO else timezone.now()
