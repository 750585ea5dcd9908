"""A series' closes, and the defects that keep them from giving a rate."""

from bisect import bisect_right
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from enum import StrEnum
from itertools import pairwise
from typing import Self

from rates.volatility.moves import Moves, PriceMoves, TrackingMoves
from tabular.wording import Message

# No holiday closes a market for a whole week; September 2001 closed New York for four days.
GAP_WEEKDAYS = 5
# Under this ratio an inverted quote cannot be told from a real move across parity.
SMALLEST_INVERSION = Decimal("1.05")
# Catches a two-for-one split or a change of unit, and lets a 40 % devaluation through.
LARGEST_JUMP = Decimal("1.8")


class Flaw(StrEnum):
    GAP = "gap"
    NOT_POSITIVE = "not_positive"
    INVERTED = "inverted"
    JUMP = "jump"


@dataclass(frozen=True, slots=True)
class Defect:
    """No move is measured across a defect: the history starts again at `day`."""

    name: str
    day: date
    flaw: Flaw
    message: Message


class NoRateError(Exception):
    def __init__(self, message: Message, defect: Defect | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.defect = defect


@dataclass(frozen=True, slots=True)
class History:
    """Days in rising order, the moves between them, and the defects by the index of the first close after each."""

    name: str
    days: list[date]
    moves: Moves
    defects: Mapping[int, Defect]

    @classmethod
    def of(
        cls, name: str, closes: Mapping[date, Decimal], *, confirmed: Collection[date] = (), invertible: bool = True
    ) -> Self:
        """Build a history from closes, and find its defects.

        `confirmed` are the days whose jump or gap is known to be real. Only an exchange rate is `invertible`.
        """
        days = sorted(day for day, price in closes.items() if price > 0)
        prices = [closes[day] for day in days]
        defects = {}
        for index in range(1, len(days)):
            day, before = days[index], days[index - 1]
            defect = _gap(name, before, day) or _jump(name, day, prices[index - 1], prices[index], invertible)
            if defect and day not in confirmed:
                defects[index] = defect
        for day in sorted((day for day, price in closes.items() if price <= 0), reverse=True):
            message = Message(
                "The close of {name} on {day} is {price}. A price must be above zero.",
                name=name,
                day=day,
                price=closes[day],
            )
            defects[bisect_right(days, day)] = Defect(name, day, Flaw.NOT_POSITIVE, message)
        return cls(name, days, PriceMoves(prices), dict(sorted(defects.items())))

    @classmethod
    def tracking(cls, first: "History", second: "History") -> Self:
        """The difference between two series' moves, on the days when both closed."""
        name = f"{first.name}/{second.name}"
        in_second = {day: index for index, day in enumerate(second.days)}
        shared = [(day, index, in_second[day]) for index, day in enumerate(first.days) if day in in_second]
        days = [day for day, _, _ in shared]
        found = [*first.defects.values(), *second.defects.values()]
        # A gap that either series has had confirmed is not raised again for the pair.
        for (before, one, other), (day, next_one, next_other) in pairwise(shared):
            if next_one - one > 1 and next_other - other > 1 and (gap := _gap(name, before, day)):
                found.append(gap)
        moves = TrackingMoves(first.moves, second.moves, [(one, other) for _, one, other in shared])
        return cls(name, days, moves, _by_index(days, found))

    def last_index(self, day: date, closes_needed: int) -> int:
        """The index of the last close up to `day`, if it ends a sound run of `closes_needed` closes."""
        count = bisect_right(self.days, day)
        first = count - closes_needed
        for index, defect in self.defects.items():
            if index > first and defect.day <= day:
                raise NoRateError(defect.message, defect)
        if first < 0:
            raise NoRateError(_too_short(self.name, count, day, closes_needed))
        if gap := stale(self.name, self.days[count - 1], day):
            raise NoRateError(gap)
        return count - 1


def stale(name: str, last: date, day: date) -> Message | None:
    """The gap between a history's last close and `day`, if there is one."""
    if weekdays_between(last, day) + (last < day and day.weekday() < 5) < GAP_WEEKDAYS:
        return None
    return Message(
        "The history of {name} has a gap: its last close is on {last}, too long before {day}.",
        name=name,
        last=last,
        day=day,
    )


def _too_short(name: str, count: int, day: date, needed: int) -> Message:
    return Message(
        "The history of {name} is too short: a rate needs {needed} closes, and there are {count} up to {day}.",
        name=name,
        needed=needed,
        count=count,
        day=day,
    )


def weekdays_between(before: date, after: date) -> int:
    """Mondays to Fridays strictly between two days."""

    def weekdays_up_to(ordinal: int) -> int:
        weeks, days = divmod(ordinal, 7)
        return 5 * weeks + min(days, 5)

    return weekdays_up_to(after.toordinal() - 1) - weekdays_up_to(before.toordinal())


def _by_index(days: list[date], defects: Iterable[Defect]) -> dict[int, Defect]:
    by_index: dict[int, Defect] = {}
    for defect in sorted(defects, key=lambda defect: defect.day):
        if index := bisect_right(days, defect.day - timedelta(days=1)):
            by_index.setdefault(index, defect)
    return by_index


def _gap(name: str, before: date, day: date) -> Defect | None:
    if (day - before).days <= GAP_WEEKDAYS or weekdays_between(before, day) < GAP_WEEKDAYS:
        return None
    message = Message(
        "The history of {name} has a gap: there is no close between {before} and {day}.",
        name=name,
        before=before,
        day=day,
    )
    return Defect(name, day, Flaw.GAP, message)


def _jump(name: str, day: date, before: Decimal, price: Decimal, invertible: bool) -> Defect | None:
    ratio = max(price, before) / min(price, before)
    if ratio < SMALLEST_INVERSION:
        return None
    # Turned over, an inverted quote lies close to the day before: within a quarter of the jump, in logarithms.
    product = price * before
    if invertible and max(product, 1 / product) ** 4 <= ratio:
        message = Message(
            "The close of {name} jumps from {before} to {price} on {day}, which looks like an inverted quote. "
            "Give Canadian dollars per unit of currency.",
            name=name,
            before=before,
            price=price,
            day=day,
        )
        return Defect(name, day, Flaw.INVERTED, message)
    if ratio >= LARGEST_JUMP:
        message = Message(
            "The close of {name} jumps from {before} to {price} on {day}, which looks like a typing error, "
            "a split or a change of unit.",
            name=name,
            before=before,
            price=price,
            day=day,
        )
        return Defect(name, day, Flaw.JUMP, message)
    return None
