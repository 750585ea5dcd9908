"""Tells a table that was pasted twice from one that has a few equal rows."""

from collections import Counter
from collections.abc import Hashable, Iterable
from math import gcd

from tabular.cells import RawRow
from tabular.problems import BadFile
from tabular.wording import Message

# Only so many different rows are remembered, so that memory stays flat. The sums cover all of them.
_REMEMBERED = 10_000
_LONGEST_RUN = 3
_MANY = 5
_LISTED = 3


class Repeats:
    def __init__(self) -> None:
        self._first: dict[int, tuple[int, int]] = {}  # each row's place among the rows, and its number
        self._again = Counter[int]()
        self._pairs: list[tuple[int, int]] = []
        self._copy: tuple[int, int] | None = None
        self._count = self._parity = 0
        self._run = (0, 0, (0, 0))  # of repeats: its length, its distance from the rows repeated, its first pair
        self._last = 0
        self._sections: dict[int, int] = {}
        self._sum = self._start = 0

    def add(self, rows: Iterable[RawRow], context: Hashable) -> None:
        """Remember these rows.

        `context` is what their titles say of them: equal rows under other titles are no repeat.
        """
        first, salt = self._first, hash(context)
        count, parity, total = self._count, self._parity, self._sum
        for number, cells in rows:
            mark = hash((salt, *cells))
            count += 1
            parity ^= mark
            total += mark
            self._start = self._start or number
            if mark in first:
                self._repeat(mark, number, count)
            elif len(first) < _REMEMBERED:
                first[mark] = count, number
        self._count, self._parity, self._sum = count, parity, total

    def _repeat(self, mark: int, number: int, count: int) -> None:
        place, original = self._first[mark]
        self._again[mark] += 1
        if len(self._pairs) < _LISTED:
            self._pairs.append((original, number))
        length, distance, start = self._run
        # Rows that repeat others in their order are all at the same distance from them.
        goes_on = count - place == distance and count == self._last + 1
        self._run = (length + 1, distance, start) if goes_on else (1, count - place, (original, number))
        if self._run[0] > _LONGEST_RUN:
            self._copy = self._copy or self._run[2]
        self._last = count

    def end_section(self) -> None:
        if self._start and (earlier := self._sections.setdefault(self._sum, self._start)) != self._start:
            self._copy = self._copy or (earlier, self._start)
        self._sum = self._start = 0

    def check(self) -> None:
        """Raise `BadFile` if the rows seen look like a table that was pasted more than once."""
        different, times = len(self._first), [again + 1 for again in self._again.values()]
        is_whole = len(times) == different > 1 and gcd(*times) > 1
        is_whole |= different == _REMEMBERED and not self._parity
        is_mostly = times.count(2) >= max(_MANY, different / 2)
        if pair := self._copy or ((is_whole or is_mostly) and self._pairs and self._pairs[0]):
            cause = Message(
                "The file, or a part of it, seems to be there twice: this row repeats row {first}, and so do others. "
                "Remove the copy. If the rows are all meant, add a column that tells them apart, such as a row number.",
                first=pair[0],
            )
            raise BadFile.because(cause, pair[1])

    @property
    def cautions(self) -> list[Message]:
        return [
            Message("Rows {first} and {second} are the same. Both were counted.", first=first, second=second)
            for first, second in self._pairs
        ]
