"""The desk's own calendars: the shipped ones, as its table of holidays corrects them."""

from rates.calendar.days import Calendar, bank_calendar, exchange_calendar
from rates.calendar.models import Holiday


def desk_calendar() -> Calendar:
    """The exchange's business days. It costs a query, so ask once and pass it on."""
    return _corrected(exchange_calendar(), "exchange_closed")


def desk_bank_calendar() -> Calendar:
    """The days on which the Bank of Canada publishes its exchange rates."""
    return _corrected(bank_calendar(), "bank_closed")


def _corrected(shipped: Calendar, field: str) -> Calendar:
    is_closed = dict.fromkeys(shipped.holidays, True) | dict(Holiday.objects.values_list("date", field))
    return Calendar(frozenset(day for day, closed in is_closed.items() if closed))
