"""Relative changes between closes, as exact ratios of integers."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from decimal import Decimal

# Sizes are whole numbers of 10⁻¹² per cent, rounded up. One is above a rate exactly when the true move is.
SIZE_PLACES = 12
_SIZE_OF_ONE = 100 * 10**SIZE_PLACES


def to_size(percent: Decimal) -> int:
    return int(percent.scaleb(SIZE_PLACES))


def to_percent(size: int) -> Decimal:
    """Return a move in per cent, rounded up to four places so that one above a rate never shows as equal to it."""
    return Decimal(-(-size // 10 ** (SIZE_PLACES - 4))).scaleb(-4)


class Moves(ABC):
    def __init__(self, count: int) -> None:
        self.count = count
        self._sizes: dict[int, list[int]] = {}

    @abstractmethod
    def between(self, start: int, end: int) -> tuple[int, int]:
        """The change from one close to a later one: a numerator and a positive denominator."""

    def sizes(self, span: int) -> list[int]:
        """For each close, the size of the move over the `span` days that end there; 0 where there are not so many."""
        if span not in self._sizes:
            ratios = (self.between(end - span, end) for end in range(span, self.count))
            measured = [-(-abs(change) * _SIZE_OF_ONE // base) for change, base in ratios]
            self._sizes[span] = [0] * min(span, self.count) + measured
        return self._sizes[span]

    def tested_sizes(self) -> list[int]:
        """For each close, the larger of its one- and two-day moves: what article 9001 holds against the rate."""
        return list(map(max, self.sizes(1), self.sizes(2)))


class PriceMoves(Moves):
    def __init__(self, prices: Sequence[Decimal]) -> None:
        super().__init__(len(prices))
        self._prices = [price.as_integer_ratio() for price in prices]

    def between(self, start: int, end: int) -> tuple[int, int]:
        (before, before_scale), (after, after_scale) = self._prices[start], self._prices[end]
        base = before * after_scale
        return after * before_scale - base, base


class TrackingMoves(Moves):
    """The first series' change less the second's. `shared` gives each common day's index in both."""

    def __init__(self, first: Moves, second: Moves, shared: Sequence[tuple[int, int]]) -> None:
        super().__init__(len(shared))
        self._first, self._second, self._shared = first, second, shared

    def between(self, start: int, end: int) -> tuple[int, int]:
        first, first_base = self._first.between(self._shared[start][0], self._shared[end][0])
        second, second_base = self._second.between(self._shared[start][1], self._shared[end][1])
        return first * second_base - second * first_base, first_base * second_base
