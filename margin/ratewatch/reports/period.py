"""The days and the rulebook that a report covers when it is not told."""

from datetime import date

from django.db.models import Exists, Max, OuterRef, QuerySet

from margin.rulebooks.in_force import rulebook_on
from rates.calendar.service import last_business_day
from rates.models import FLOATING_CLASSES, Close, Underlying


def latest_day() -> date:
    """The day of the desk's latest close."""
    return Close.objects.aggregate(last=Max("date"))["last"] or last_business_day()


def period(first: date | None, last: date | None, days: int) -> tuple[date, date]:
    """Return a report's first and last days: by default, `days` days with a close, up to the latest."""
    last = last or max(latest_day(), first or date.min)
    dates = Close.objects.filter(date__lte=last).order_by("-date").values_list("date", flat=True).distinct()
    return first or min(dates[:days], default=last), last


def rulebook_name(chosen: str | None, day: date) -> str:
    return chosen or rulebook_on(day).name


def quoted_between(first: date, last: date) -> QuerySet[Underlying]:
    """The series that have a computed rate, and a close in the period."""
    closes = Close.objects.filter(underlying=OuterRef("pk"), date__range=(first, last))
    return Underlying.objects.filter(Exists(closes), asset_class__in=FLOATING_CLASSES)
