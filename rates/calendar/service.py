"""The desk's own calendars: the shipped ones, as its table of holidays corrects them."""

from datetime import date

from django.utils import timezone

from rates.calendar.days import Calendar, bank_calendar, exchange_calendar
from rates.calendar.models import Holiday


def desk_calendar() -> Calendar:
    """The exchange's business days. It costs a query, so ask once and pass it on."""
    return _corrected(exchange_calendar(), "exchange_closed")


def desk_bank_calendar() -> Calendar:
    """The days on which the Bank of Canada publishes its exchange rates."""
    return _corrected(bank_calendar(), "bank_closed")


def last_business_day() -> date:
    """Today or, if the exchange is closed, the last day on which it was open."""
    calendar, today = desk_calendar(), timezone.localdate()
    return calendar.on_or_before(today) if calendar.covers(today) else today


def _corrected(shipped: Calendar, field: str) -> Calendar:
    is_closed = dict.fromkeys(shipped.holidays, True) | dict(Holiday.objects.values_list("date", field))
    return Calendar(frozenset(day for day, closed in is_closed.items() if closed))
