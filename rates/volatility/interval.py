"""The regulatory margin interval of article 9001."""

from decimal import Decimal
from fractions import Fraction
from itertools import accumulate
from math import ceil, isqrt
from statistics import variance

from rates.volatility.moves import Moves

WINDOWS = (20, 90, 260)
CLOSES_NEEDED = max(WINDOWS) + 1
# Three standard deviations over two days, squared: (3 × √2)².
_COVERAGE_SQUARED = 18
_QUARTERS_IN_ONE = 400
_QUARTER = Decimal("0.25")
_SCALE = 10**30
# Far above what cutting each change at 30 places can do to a squared number of quarter points.
_DOUBT = Fraction(1, 10**12)


class Intervals:
    """The interval at any close, in constant time, from running sums of integers."""

    def __init__(self, moves: Moves) -> None:
        self._moves = moves
        ratios = (moves.between(end - 1, end) for end in range(1, moves.count))
        changes = [change * _SCALE // base for change, base in ratios]
        self._sums = list(accumulate(changes, initial=0))
        self._squares = list(accumulate((change * change for change in changes), initial=0))

    def unrounded(self, index: int) -> Decimal:
        return _root_in_percent(_COVERAGE_SQUARED * self._largest_variance(index))

    def deviations(self, index: int) -> dict[int, Decimal]:
        """The sample standard deviation of daily changes over each window."""
        return {window: _root_in_percent(self._variance(index, window)) for window in WINDOWS}

    def rounded(self, index: int) -> Decimal:
        """Return the interval, rounded up to the quarter point. Squares are compared, so no root is ever rounded."""
        factor = _COVERAGE_SQUARED * _QUARTERS_IN_ONE**2
        squared = factor * self._largest_variance(index)
        if _root_up(squared - _DOUBT) != _root_up(squared + _DOUBT):
            squared = factor * self._exact_variance(index)
        return _root_up(squared) * _QUARTER

    def _variance(self, index: int, window: int) -> Fraction:
        total = self._sums[index] - self._sums[index - window]
        squares = self._squares[index] - self._squares[index - window]
        return Fraction(window * squares - total * total, window * (window - 1) * _SCALE**2)

    def _largest_variance(self, index: int) -> Fraction:
        return max(self._variance(index, window) for window in WINDOWS)

    def _exact_variance(self, index: int) -> Fraction:
        ends = range(index - max(WINDOWS) + 1, index + 1)
        changes = [Fraction(*self._moves.between(end - 1, end)) for end in ends]
        return max(variance(changes[-window:]) for window in WINDOWS)


def _root_up(square: Fraction) -> int:
    return isqrt(ceil(square) - 1) + 1 if square > 0 else 0


def _root_in_percent(square: Fraction) -> Decimal:
    """Return the square root in per cent, rounded half up to ten places."""
    return Decimal((isqrt(int(square * 10**26)) + 5) // 10).scaleb(-10)
