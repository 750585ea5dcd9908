"""Compares a file's rows of totals with the rows above them, since a difference may mean that rows were lost."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from decimal import Decimal
from typing import NamedTuple

from tabular.cells import RawRow


class Difference(NamedTuple):
    row: int
    column: int
    stated: Decimal
    found: Decimal  # since the total before it


class _Tally(NamedTuple):
    """The three things that people total under a column of figures."""

    net: Decimal = Decimal(0)
    gross: Decimal = Decimal(0)
    rows: Decimal = Decimal(0)


def differences(
    rows: Iterable[RawRow], totals: Mapping[int, Mapping[int, Decimal]], read: Callable[[int, str], Decimal | None]
) -> Iterator[Difference]:
    """Yield each stated total that the rows above it do not add up to.

    `totals` gives the figures of each row of totals, by its number and their index. `read` gives a cell's figure.

    A total may run from the top or from any earlier total, so that subtotals can be nested.
    """
    indexes = {index for figures in totals.values() for index in figures}
    running = dict.fromkeys(indexes, _Tally())
    at_last_total = dict(running)
    starts = {index: [{start} for start in _Tally()] for index in indexes}
    for number, cells in rows:
        if number not in totals:
            for index in indexes:
                if index < len(cells) and (figure := read(index, cells[index])) is not None:
                    net, gross, count = running[index]
                    running[index] = _Tally(net + figure, gross + abs(figure), count + 1)
            continue
        for index, stated in totals[number].items():
            if not any(now - stated in earlier for now, earlier in zip(running[index], starts[index], strict=True)):
                since = running[index].net - at_last_total[index].net
                is_grand_total = running[index] == at_last_total[index]
                yield Difference(number, index, stated, running[index].net if is_grand_total else since)
        for index in indexes:
            for now, earlier in zip(running[index], starts[index], strict=True):
                earlier.add(now)
        at_last_total = dict(running)
