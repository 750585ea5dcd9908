"""Business days of the exchange and of the Bank of Canada. Usable without Django."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache

from tabular.wording import Message

FIRST_YEAR = 2002
LAST_YEAR = 2100
# How far ahead a holiday can bear on whether a sum of currency is spot.
SPOT_REACH = timedelta(weeks=2)

_DAY = timedelta(days=1)
_FRIDAY = 4


class OutsideCalendar(ValueError):
    """Raised for a day in a year whose holidays are not known."""

    def __init__(self, day: date) -> None:
        self.message = Message(
            "The calendar covers the years {first} to {last}: it cannot tell whether {day} is a business day.",
            first=str(FIRST_YEAR),
            last=str(LAST_YEAR),
            day=day,
        )
        super().__init__(str(self.message))


@dataclass(frozen=True)
class Calendar:
    """Monday to Friday, less the holidays."""

    holidays: frozenset[date]

    def covers(self, day: date) -> bool:
        return FIRST_YEAR <= day.year <= LAST_YEAR

    def is_open(self, day: date) -> bool:
        if not self.covers(day):
            raise OutsideCalendar(day)
        return day.weekday() <= _FRIDAY and day not in self.holidays

    def next(self, day: date) -> date:
        """The first business day after `day`."""
        return self.add(day, 1)

    def previous(self, day: date) -> date:
        """The last business day before `day`."""
        return self.add(day, -1)

    def on_or_before(self, day: date) -> date:
        return day if self.is_open(day) else self.previous(day)

    def add(self, day: date, count: int) -> date:
        """The `count`th business day after `day`, or before it when `count` is negative."""
        if not self.covers(day):
            raise OutsideCalendar(day)
        step = _DAY if count > 0 else -_DAY
        left = abs(count)
        while left:
            day += step
            left -= self.is_open(day)
        return day

    def last_of_week(self, day: date) -> date:
        """The last business day of the week, Monday to Sunday, that holds `day`."""
        return self.on_or_before(day + timedelta(days=_FRIDAY - day.weekday()))

    def days(self, first: date, last: date) -> Iterator[date]:
        """The business days from `first` to `last`, both included."""
        every_day = (first + timedelta(days=offset) for offset in range((last - first).days + 1))
        return filter(self.is_open, every_day)

    def days_between(self, start: date, end: date) -> int:
        """How many business days follow `start`, up to and including `end`. Negative when `end` comes first."""
        if end < start:
            return -self.days_between(end, start)
        return sum(1 for _ in self.days(start + _DAY, end))


@cache
def exchange_holidays() -> dict[date, str]:
    """Return the Bourse's holidays, which are those of the Toronto Stock Exchange."""
    # Imported here: the package takes longer to load than most commands take to run.
    from holidays import financial_holidays

    closed = dict(financial_holidays("XTSE", years=range(FIRST_YEAR, LAST_YEAR + 1), language="en_CA"))
    # A computer failure closed Toronto that day. It was no holiday.
    closed.pop(date(2008, 12, 17), None)
    return closed


@cache
def bank_holidays() -> dict[date, str]:
    """The weekdays on which the Bank of Canada publishes no exchange rate."""
    closed = {day: name for day, name in exchange_holidays().items() if day.month != 2 or day.year >= 2013}
    for year in range(FIRST_YEAR, LAST_YEAR + 1):
        closed[_observed(date(year, 11, 11))] = "Remembrance Day"
        if year >= 2021:
            closed[_observed(date(year, 9, 30))] = "National Day for Truth and Reconciliation"
    return closed


def _observed(holiday: date) -> date:
    return holiday if holiday.weekday() <= _FRIDAY else holiday + timedelta(days=7 - holiday.weekday())


@cache
def exchange_calendar() -> Calendar:
    """The exchange's days as shipped. A desk reads its own table instead."""
    return Calendar(frozenset(exchange_holidays()))


@cache
def bank_calendar() -> Calendar:
    """The Bank of Canada's days as shipped. A desk reads its own table instead."""
    return Calendar(frozenset(bank_holidays()))
