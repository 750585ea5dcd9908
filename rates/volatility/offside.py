"""Offside days and their surcharge: article 7210, 5 B) and C), before the amendment."""

from dataclasses import dataclass
from decimal import Decimal

from rates.volatility.history import History
from rates.volatility.life import Decision, Reason
from rates.volatility.moves import Moves, to_size

WINDOW = 60
DAYS_COMPARED = 4
TOLERATED = 3
LEFT_BY_SURCHARGE = 2
STEP = Decimal("0.10")
HOLD = 30


class OffsideDays:
    def __init__(self, moves: Moves) -> None:
        self._sizes = [moves.sizes(span) for span in range(1, DAYS_COMPARED + 1)]
        self.peaks = list(map(max, *self._sizes))

    def among(self, first: int, rates: list[Decimal | None]) -> list[int]:
        """The offside days among the closes from `first` on, each judged at its own rate, if it has one."""
        base, found = first, []
        for index, rate in enumerate(rates, start=first):
            if rate is None:
                base = index
            elif self._is_offside(index, base, to_size(rate)):
                found.append(base := index)
        return found

    def count(self, last: int, rate: Decimal) -> int:
        """The offside days in the window that ends at `last`."""
        limit, base, count = to_size(rate), last - WINDOW + 1, 0
        for index in [index for index in range(base + 1, last + 1) if self.peaks[index] > limit]:
            if self._is_offside(index, base, limit):
                base, count = index, count + 1
        return count

    def lowest_step(self, last: int, rate: Decimal, at_most: int) -> Decimal:
        """The first of `rate` and the steps above it that leaves `at_most` offside days."""
        while self.count(last, rate) > at_most:
            rate += STEP
        return rate

    def surcharged(self, last: int, rate: Decimal) -> Decimal:
        return self.lowest_step(last, rate, LEFT_BY_SURCHARGE) if self.count(last, rate) > TOLERATED else rate

    def _is_offside(self, index: int, base: int, limit: int) -> bool:
        return any(sizes[index] > limit for sizes in self._sizes[: index - base])


@dataclass(frozen=True, slots=True)
class Offside:
    @property
    def closes_needed(self) -> int:
        return WINDOW

    def life(self, history: History) -> "OffsideLife":
        return OffsideLife(history.moves)


class OffsideLife:
    def __init__(self, moves: Moves) -> None:
        self._days = OffsideDays(moves)
        self._rate = Decimal(0)
        self._hold_ends: int | None = None

    def start(self, index: int, floor: Decimal) -> Decision:
        self._rate, self._hold_ends = floor, None
        return self._surcharge(index) or self._decision(Reason.FIRST, index)

    def close(self, index: int, floor: Decimal) -> Decision | None:
        # The count can only have risen if today moved by more than the rate.
        if self._days.peaks[index] > to_size(self._rate) and (surcharge := self._surcharge(index)):
            return surcharge
        if self._hold_ends is not None and index < self._hold_ends:
            return None
        hold_is_over, self._hold_ends = self._hold_ends is not None, None
        if self._rate > floor and self._days.count(index, max(self._rate - STEP, floor)) <= TOLERATED:
            self._rate = self._days.lowest_step(index, floor, TOLERATED)
            return self._decision(Reason.LOWERED, index)
        return self._decision(Reason.KEPT, index) if hold_is_over else None

    def change_floor(self, index: int, floor: Decimal) -> Decision:
        if self._hold_ends is None or floor >= self._rate:
            self._rate, self._hold_ends = self._days.lowest_step(index, floor, TOLERATED), None
        return self._decision(Reason.GROUP, index)

    def _surcharge(self, index: int) -> Decision | None:
        count = self._days.count(index, self._rate)
        if count <= TOLERATED:
            return None
        self._rate, self._hold_ends = self._days.lowest_step(index, self._rate, LEFT_BY_SURCHARGE), index + HOLD
        return Decision(Reason.SURCHARGE, self._rate, offside_days=count, held=True)

    def _decision(self, reason: Reason, index: int) -> Decision:
        count = self._days.count(index, self._rate)
        return Decision(reason, self._rate, offside_days=count, held=self._hold_ends is not None)
