"""The floating margin rate of article 9001. On a pair's history, it is the tracking-error rate."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from rates.volatility.history import History
from rates.volatility.interval import CLOSES_NEEDED, Intervals
from rates.volatility.life import Decision, Reason
from rates.volatility.moves import to_percent, to_size

LONGEST_RESET_PERIOD = 60
HOLD = 20


@dataclass(frozen=True, slots=True)
class Floating:
    """The floating-rate method. `reset_periods` gives the business days between regular resets, from each date on."""

    reset_periods: tuple[tuple[date, int], ...] = ()
    cushion: Decimal = Decimal(0)

    @property
    def closes_needed(self) -> int:
        return CLOSES_NEEDED

    def reset_period(self, day: date) -> int:
        for since, days in reversed(self.reset_periods):
            if since <= day:
                return days
        return LONGEST_RESET_PERIOD

    def life(self, history: History) -> "FloatingLife":
        return FloatingLife(self, history)


class FloatingLife:
    def __init__(self, method: Floating, history: History) -> None:
        self._days = history.days
        self._method = method
        self._intervals = Intervals(history.moves)
        self._largest_moves = history.moves.tested_sizes()
        self._before_floor = Decimal(0)
        self._set_at = 0
        self._held = False

    def start(self, index: int, floor: Decimal) -> Decision:
        return self._set(Reason.FIRST, index, floor)

    def close(self, index: int, floor: Decimal) -> Decision | None:
        rate = max(self._before_floor, floor)
        if self._largest_moves[index] > to_size(rate):
            return self._violation(index, floor)
        if self._held:
            return self._end_hold(index, floor) if index - self._set_at == HOLD else None
        return self._set(Reason.RESET, index, floor) if self._reset_is_due(index) else None

    def change_floor(self, index: int, floor: Decimal) -> Decision:
        return Decision(Reason.GROUP, max(self._before_floor, floor), held=self._held)

    def _reset_is_due(self, index: int) -> bool:
        return index - self._set_at >= self._method.reset_period(self._days[index])

    def _computed(self, index: int) -> Decimal:
        return self._intervals.rounded(index) + self._method.cushion

    def _set(self, reason: Reason, index: int, floor: Decimal) -> Decision:
        self._before_floor, self._set_at, self._held = self._computed(index), index, False
        return Decision(reason, max(self._before_floor, floor), self._intervals.unrounded(index))

    def _violation(self, index: int, floor: Decimal) -> Decision:
        # A rate that is being held was promised for twenty days, so a second violation cannot lower it.
        promised = self._before_floor if self._held and index - self._set_at < HOLD else Decimal(0)
        self._before_floor, self._set_at, self._held = max(self._computed(index), promised), index, True
        return Decision(
            Reason.VIOLATION,
            max(self._before_floor, floor),
            self._intervals.unrounded(index),
            move=to_percent(self._largest_moves[index]),
            held=True,
        )

    def _end_hold(self, index: int, floor: Decimal) -> Decision:
        rate = max(self._before_floor, floor)
        if max(self._computed(index), floor) < rate:
            return self._set(Reason.LOWERED, index, floor)
        if self._reset_is_due(index):
            return self._set(Reason.RESET, index, floor)
        self._held = False
        return Decision(Reason.KEPT, rate, self._intervals.unrounded(index))
