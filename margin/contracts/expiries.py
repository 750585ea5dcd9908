"""Articles 6637 and 6795: when a contract month expires and stops trading, and which months are listed."""

from calendar import FRIDAY
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import count, dropwhile, islice
from typing import NamedTuple, Self

from margin.contracts.models import ExpiryRule
from rates.calendar.days import Calendar
from rates.calendar.service import desk_bank_calendar, desk_calendar


class Expiry(NamedTuple):
    day: date
    last_trading_day: date


def third(weekday: int, month: date) -> date:
    fifteenth = month.replace(day=15)
    return fifteenth + timedelta(days=(weekday - fifteenth.weekday()) % 7)


def months_from(day: date) -> Iterator[date]:
    """The first day of this month, and of each one after it."""
    return (date(number // 12, number % 12 + 1, 1) for number in count(day.year * 12 + day.month - 1))


def is_quarterly(month: date) -> bool:
    return month.month % 3 == 0


@dataclass(frozen=True)
class ExpiryCalendar:
    exchange: Calendar
    bank: Calendar

    @classmethod
    def of_the_desk(cls) -> Self:
        return cls(desk_calendar(), desk_bank_calendar())

    def expiry(self, rule: str, month: date) -> Expiry:
        """Return the expiry of the month that holds `month`.

        Where each series has its own expiry, `month` is that day. Where weekly series are listed, it is a day of the
        series' week.
        """
        if rule == ExpiryRule.OWN:
            return Expiry(month, self.exchange.on_or_before(month))
        friday = month + timedelta(FRIDAY - month.weekday()) if rule == ExpiryRule.WEEKLY else third(FRIDAY, month)
        day = self.exchange.on_or_before(friday)
        if rule == ExpiryRule.SATURDAY:
            return Expiry(friday + timedelta(days=1), day)
        if rule == ExpiryRule.OPENING:
            return Expiry(day, self.exchange.previous(day))
        while rule == ExpiryRule.FIXING and not self.bank.is_open(day):
            day = self.exchange.previous(day)
        return Expiry(day, day)

    def listed(self, rule: str, day: date, near: int, quarterly: int) -> list[Expiry]:
        """Return the months listed on a day: the nearest ones, then the next of the March cycle.

        A month is listed through its last trading day.
        """
        expiries = (self.expiry(rule, third(FRIDAY, month)) for month in months_from(day))
        live = dropwhile(lambda expiry: expiry.last_trading_day < day, expiries)
        return [*islice(live, near), *islice((each for each in live if is_quarterly(each.day)), quarterly)]
