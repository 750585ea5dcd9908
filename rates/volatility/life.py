"""The life of a rate: the walk through a history that every method shares."""

from collections import deque
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from enum import StrEnum
from typing import Protocol

from rates.volatility.history import History
from tabular.wording import Message

ONE_DAY = timedelta(days=1)


class Reason(StrEnum):
    FIRST = "first"
    RESET = "reset"
    VIOLATION = "violation"
    LOWERED = "lowered"
    KEPT = "kept"
    SURCHARGE = "surcharge"
    GROUP = "group"
    SUSPENDED = "suspended"


@dataclass(frozen=True, slots=True)
class Decision:
    """What a method decides at a close, with the figures that led it there."""

    reason: Reason
    rate: Decimal | None
    interval: Decimal | None = None
    move: Decimal | None = None
    offside_days: int | None = None
    held: bool = False
    cause: Message | None = None


@dataclass(frozen=True, slots=True)
class Step:
    """A decision with its dates. One made at a close applies from the next day; a change of floor has no close."""

    applies_from: date
    set_on: date | None
    decision: Decision


@dataclass(frozen=True, slots=True)
class Floor:
    """The least rate from a day on. A `fixed` one is the rate itself, whatever the closes do."""

    since: date
    rate: Decimal
    fixed: bool = False


NO_FLOOR = Floor(date.min, Decimal(0))


class Life(Protocol):
    def start(self, index: int, floor: Decimal) -> Decision: ...

    def close(self, index: int, floor: Decimal) -> Decision | None: ...

    def change_floor(self, index: int, floor: Decimal) -> Decision:
        """Return the decision to make when the floor changes after the close at `index`."""


class Method(Hashable, Protocol):
    @property
    def closes_needed(self) -> int: ...

    def life(self, history: History) -> Life: ...


def walk(history: History, method: Method, floors: Sequence[Floor] = ()) -> list[Step]:
    """Every step of the rate, in order. Of those that apply from one day, the last prevails."""
    return list(_Walk(history, method, floors).steps())


def rates_in_force(steps: Sequence[Step], days: Sequence[date]) -> list[Decimal | None]:
    """Return the rate in force on each of `days`, which must be in order."""
    waiting, rate, rates = deque(steps), None, []
    for day in days:
        while waiting and waiting[0].applies_from <= day:
            rate = waiting.popleft().decision.rate
        rates.append(rate)
    return rates


class _Walk:
    def __init__(self, history: History, method: Method, floors: Sequence[Floor]) -> None:
        self.history = history
        self.closes_needed = method.closes_needed
        self.life = method.life(history)
        self.coming_floors = deque(floors)
        self.floor = NO_FLOOR
        self.sound_closes = 0
        self.suspension = Decision(Reason.GROUP, None)

    def steps(self) -> Iterator[Step]:
        for index, day in enumerate(self.history.days):
            if self.coming_floors:
                yield from self._change_floors(day, index - 1)
            if index in self.history.defects:
                yield from self._suspend(index, day)
            self.sound_closes += 1
            if self.sound_closes < self.closes_needed:
                continue
            decide = self.life.start if self.sound_closes == self.closes_needed else self.life.close
            decision = decide(index, self.floor.rate)
            if decision and not self.floor.fixed:
                yield Step(day + ONE_DAY, day, decision)
        yield from self._change_floors(date.max, len(self.history.days) - 1)

    def _suspend(self, index: int, day: date) -> Iterator[Step]:
        # The way back from a bad close is a second defect; the first is the one to mend.
        if self.sound_closes != 1 or index - 1 not in self.history.defects:
            self.suspension = Decision(Reason.SUSPENDED, None, cause=self.history.defects[index].message)
            if not self.floor.fixed:
                yield Step(day, day, self.suspension)
        self.sound_closes = 0

    def _change_floors(self, until: date, last_close: int) -> Iterator[Step]:
        while self.coming_floors and self.coming_floors[0].since <= until:
            before, self.floor = self.floor, self.coming_floors.popleft()
            if replace(before, since=self.floor.since) == self.floor:
                continue
            alive = self.sound_closes >= self.closes_needed
            decision = self.life.change_floor(last_close, self.floor.rate) if alive else self.suspension
            if self.floor.fixed:
                decision = Decision(Reason.GROUP, self.floor.rate)
            if alive or self.floor.fixed or before.fixed:
                yield Step(self.floor.since, None, decision)
