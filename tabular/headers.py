"""Finds the sheet and the row that hold a table's headers, and which column each one names."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from typing import TypeAlias

from tabular.cells import RawRow, fold, words
from tabular.columns import Choice, Column, PerCent, Text
from tabular.problems import BadFile, Problem, quoted
from tabular.sheets import Sheet
from tabular.wording import Message

SEARCHED_ROWS = 100
LONGEST_HEADER = 200
MISSING_COLUMN = Message("The column is missing. Add it, or say which header stands for it (--map HEADER=COLUMN).")
_SMALL_WORDS = {"d", "de", "des", "du", "l", "la", "le", "of", "the"}
# Only remarks that leave the figures' meaning alone: "Quantity (000s)" and "Amount (USD)" stay unknown.
_REMARKS = {"", "cad", "ca", "cents", "contracts", "contrats", "yyyymmdd", "aaaammjj", "optional", "facultatif", "en"}


#: The keys that a header may stand for, each with its rank: 0 for a column's own name, and more for a fallback.
Claims: TypeAlias = Mapping[str, int]


class Vocabulary:
    """The headers that name each column, the user's own mapping first."""

    def __init__(self, columns: Sequence[Column], mapping: Mapping[str, str]) -> None:
        self.columns = {column.key: column for column in columns}
        self._claims: dict[str, dict[str, int]] = {}
        for column in columns:
            for rank, name in enumerate(column.fallbacks, 1):
                for spelling in (fold(name), _short(name)):
                    self._claims.setdefault(spelling, {}).setdefault(column.key, rank)
        for spell in (_short, fold):
            self._claims |= {spell(name): {each.key: 0} for each in columns for name in (*each.en, *each.fr)}
        self._claims |= {fold(column.key): {column.key: 0} for column in columns}
        self.mapped = {header_name(header): key and self.column(key).key for header, key in mapping.items()}
        self.claims = lru_cache(maxsize=4096)(self._claims_of)

    def column(self, name: str) -> Column:
        """Return the column that a user means by any of its names. Raises `BadFile`."""
        if key := next(iter(self._claims.get(fold(name), ())), None):
            return self.columns[key]
        choices = ", ".join(self.columns)
        raise BadFile.because(Message("“{text}” is not one of: {choices}.", text=quoted(name), choices=choices))

    def key(self, header: str) -> str | None:
        """The key that a header names by itself: "" if the user skips it, None if it is unknown or only a fallback."""
        return next((key for key, rank in self.claims(header).items() if not rank), None)

    def knows(self, header: str) -> bool:
        return any(self.claims(header))

    def keys(self, names: Sequence[str]) -> list[str | None]:
        """The key of each header of a row. Each column that no header names takes its best fallback that is free."""
        keys = [self.key(name) if name else None for name in names]
        vague = [(at, claims) for at, name in enumerate(names) if name and (claims := self.claims(name))]
        for key in self.columns:
            if key not in keys and (
                ranked := [(claims[key], at) for at, claims in vague if key in claims and keys[at] is None]
            ):
                keys[min(ranked)[1]] = key
        return keys

    def _claims_of(self, header: str) -> Claims:
        if len(header) > LONGEST_HEADER:
            return {}
        if (name := header_name(header)) in self.mapped:
            return {self.mapped[name]: 0}
        return self._unmapped(header)

    def _unmapped(self, header: str) -> Claims:
        return {key: rank for key, rank in self._spelt(header).items() if _suits(header, self.columns[key])}

    def _spelt(self, header: str) -> Claims:
        if claims := self._claims.get(fold(header)) or self._claims.get(_short(header)):
            return claims
        remark = re.fullmatch(r"(.+)[(\[（](.*)[)\]）]\s*", header, re.DOTALL)
        if remark and fold(remark[2]) in _REMARKS:
            key = self.mapped.get(header_name(remark[1]))
            return {key: 0} if key else self._spelt(remark[1])
        # The same thing said twice: "Qty (Quantity)", "Price / Prix".
        halves = [
            self._claims.get(fold(half), {}) for half in (remark.groups() if remark else re.split(r"[/\n]", header))
        ]
        return {key: min(half[key] for half in halves) for key in halves[0] if all(key in half for half in halves)}


def _suits(header: str, column: Column) -> bool:
    """Tell whether a header's signs fit a column: "% Of Account" is no account, and "Price +/-" no price."""
    if re.search("[%％]", header) and not isinstance(column.type, PerCent):
        return False
    if re.search(r"±|\+ ?/? ?[-−]", header) and not (column.signed or isinstance(column.type, Choice)):
        return False
    return not ("$" in header and isinstance(column.type, Text))


def header_name(header: str) -> str:
    return fold(header) or header.strip()


def _short(header: str) -> str:
    return "".join(word for word in words(header) if word not in _SMALL_WORDS) or fold(header) or header


@dataclass(frozen=True, slots=True)
class Header:
    """A sheet's header row. `keys` runs beside `names`: a column's key, "" if skipped, None if unknown."""

    sheet: Sheet
    row: int
    names: list[str]
    keys: list[str | None]
    titles: int
    has_rows: bool
    given: frozenset[str] = frozenset()
    """The keys that have a default value, with or without a column."""
    arranged: Callable[[], Iterator[RawRow]] | None = None
    """The rows, where they are not simply those under this one."""

    @property
    def found(self) -> set[str]:
        return {key for key in self.keys if key} | self.given

    def body(self) -> Iterator[RawRow]:
        if self.arranged:
            return self.arranged()
        return (row for row in self.sheet.rows() if row.number > self.row)

    def problems(self, columns: Sequence[Column]) -> list[Problem]:
        problems = [
            Problem(self.row, each.key, MISSING_COLUMN)
            for each in columns
            if each.required and each.key not in self.found
        ]
        for key in sorted(set(filter(None, self.keys))):
            first, *others = (name for name, each in zip(self.names, self.keys, strict=True) if each == key)
            if others:
                cause = Message(
                    "Both “{first}” and “{second}” stand for this column. Remove or skip one (--map HEADER=).",
                    first=quoted(first),
                    second=quoted(others[0]),
                )
                problems.append(Problem(self.row, key, cause))
        return problems


class BadHeader(BadFile):
    """A table whose headers must be mended or mapped before its rows can be read."""

    def __init__(self, problems: Sequence[Problem], header: Header) -> None:
        super().__init__(problems)
        self.header = header


def find_header(sheets: Sequence[Sheet], columns: Sequence[Column], vocabulary: Vocabulary) -> Header:
    headers = [header for sheet in sheets if (header := _best_row(sheet, vocabulary))]
    if not headers:
        raise BadFile.because(Message("The file is empty."))
    required = {column.key for column in columns if column.required}
    complete = [header for header in headers if header.found and header.found >= required]
    complete = [header for header in complete if header.has_rows] or complete
    complete = [header for header in complete if not header.sheet.hidden] or complete
    if len(complete) > 1:
        raise several_sheets([header.sheet for header in complete])
    header = max(complete or headers, key=lambda header: (len(header.found), len(header.names)))
    if problems := header.problems(columns):
        raise BadHeader(problems, header)
    if not header.found:
        raise BadHeader([Problem(header.row, None, Message("None of the headers is known."))], header)
    return header


def several_sheets(sheets: Sequence[Sheet]) -> BadFile:
    names = ", ".join(sheet.name for sheet in sheets)
    return BadFile.because(
        Message("Several sheets hold such a table: {sheets}. State which to read (--sheet).", sheets=names)
    )


def _best_row(sheet: Sheet, vocabulary: Vocabulary) -> Header | None:
    """Return the header row: the first that names the most columns or, if none names any, the first of the widest."""
    rows = [row for row in islice(sheet.rows(), SEARCHED_ROWS) if any(map(str.strip, row.cells))]
    if not rows:
        return None

    def merit(row: RawRow) -> tuple[int, int]:
        named = len({key for cell in row.cells if (key := next(iter(vocabulary.claims(cell)), None))})
        return named, 0 if named else sum(bool(cell.strip()) for cell in row.cells)

    best = max(rows, key=merit)
    names = [cell.strip() for cell in best.cells]
    while not names[-1]:
        names.pop()
    keys = vocabulary.keys(names)
    has_rows = best is not rows[-1] or any(any(row.cells) for row in islice(sheet.rows(), best.number, None))
    return Header(sheet, best.number, names, keys, rows.index(best), has_rows)
