"""What a publisher's layout may declare. The declarations are in `known`."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import islice

from tabular.cells import RawRow, fold

_ROWS_FOR_A_SIGN = 30


@dataclass(frozen=True, slots=True)
class Rule:
    """Rewrites the cells in `then`, in a row whose cells match every pattern in `when`.

    A cell is named by its column's key, or by its header in lower-case letters. In `then`, `{name}` is such a cell, or
    a named group of a pattern.
    """

    when: Mapping[str, str]
    then: Mapping[str, str]

    def apply(self, cells: dict[str, str]) -> None:
        groups: dict[str, str] = {}
        for name, pattern in self.when.items():
            if not (found := re.fullmatch(pattern, cells.get(name, "").strip(), re.IGNORECASE)):
                return
            groups |= found.groupdict("")
        known = _Cells(cells | groups)
        # A cell that is only copied keeps its type, which tells how a workbook held it.
        cells |= {
            key: known[text[1:-1]] if re.fullmatch(r"{\w+}", text) else text.format_map(known)
            for key, text in self.then.items()
        }


class _Cells(dict[str, str]):
    def __missing__(self, key: str) -> str:
        return ""


class Holds(Enum):
    POSITIONS = auto()
    INSTRUMENTS = auto()
    CASH = auto()
    CASH_AGAIN = auto()  # read only for an account that has no other cash
    ACCOUNT = auto()  # what holds for the records that follow


@dataclass(frozen=True, slots=True)
class Report:
    """One of the tables of a statement. `only` keeps the records whose cells match, by header."""

    holds: Holds
    headers: Mapping[str, str]
    only: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Layout:
    name: str = ""
    signs: Sequence[Mapping[str, str]] = ()
    """Any one shows the layout: headers on one row, each with a pattern that a cell under it must match, if any.
    The header "" stands for a title."""
    headers: Mapping[str, str] = field(default_factory=dict)
    """The key of each header that the general reader would take otherwise. "" skips it."""
    is_closed: bool = False
    """Every other header is skipped, unless it is a column's key."""
    defaults: Mapping[str, str] = field(default_factory=dict)
    rules: Sequence[Rule] = ()
    reports: Mapping[str, Report] = field(default_factory=dict)
    date_order: str = ""
    titles_are_accounts: bool = False
    cash_needs_currency: bool = False

    def is_shown_by(self, rows: Sequence[RawRow], candidates: Sequence[RawRow]) -> bool:
        """Tell whether a sheet is in this layout. `rows` is its top, and `candidates` those that may be its headers."""
        for row in candidates:
            at = rows.index(row)
            places = {fold(cell): index for index, cell in enumerate(row.cells)}
            for sign in self.signs:
                if all(fold(name) in places for name in sign if name) and all(
                    _is_among(pattern, rows[at + 1 :], places[fold(name)]) if name else _is_among(pattern, rows[:at], 0)
                    for name, pattern in sign.items()
                    if pattern
                ):
                    return True
        return False


def _is_among(pattern: str, rows: Sequence[RawRow], index: int) -> bool:
    cells = (row.cells[index].strip() for row in islice(rows, _ROWS_FOR_A_SIGN) if index < len(row.cells))
    return any(re.fullmatch(pattern, cell) for cell in cells)


GENERAL = Layout()
