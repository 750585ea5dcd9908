"""Finds the sheet and the row that hold a table's headers, and which column each one names."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice

from tabular.cells import RawRow, fold, words
from tabular.columns import Column
from tabular.problems import BadFile, Problem, quoted
from tabular.sheets import Sheet
from tabular.wording import Message

SEARCHED_ROWS = 100
LONGEST_HEADER = 200
_SMALL_WORDS = {"d", "de", "des", "du", "l", "la", "le", "of", "the"}
# Only remarks that leave the figures' meaning alone: "Quantity (000s)" and "Amount (USD)" stay unknown.
_REMARKS = {"", "cad", "ca", "cents", "contracts", "contrats", "yyyymmdd", "aaaammjj", "optional", "facultatif", "en"}


class Vocabulary:
    """The headers that name each column, the user's own mapping first."""

    def __init__(self, columns: Sequence[Column], mapping: Mapping[str, str]) -> None:
        self._keys: dict[str, str] = {}
        for spell in (_short, fold):
            self._keys |= {spell(name): column.key for column in columns for name in (*column.en, *column.fr)}
        self._keys |= {fold(column.key): column.key for column in columns}
        self._mapped = {}
        for header, key in mapping.items():
            if key and fold(key) not in self._keys:
                choices = ", ".join(column.key for column in columns)
                raise BadFile.because(Message("“{text}” is not one of: {choices}.", text=quoted(key), choices=choices))
            self._mapped[header_name(header)] = key and self._keys[fold(key)]
        self.key = lru_cache(maxsize=4096)(self._key)

    def _key(self, header: str) -> str | None:
        """The key that a header names: "" if the user skips it, None if it is unknown."""
        if len(header) > LONGEST_HEADER:
            return None
        if (name := header_name(header)) in self._mapped:
            return self._mapped[name]
        if key := self._keys.get(fold(header)) or self._keys.get(_short(header)):
            return key
        if (remark := re.fullmatch(r"(.+)[(\[（](.*)[)\]）]\s*", header, re.DOTALL)) and fold(remark[2]) in _REMARKS:
            return self._key(remark[1])
        bilingual = {self._keys.get(fold(half)) for half in re.split(r"[/\n]", header)}
        return bilingual.pop() if len(bilingual) == 1 else None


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

    @property
    def found(self) -> set[str]:
        return {key for key in self.keys if key}

    def body(self) -> Iterator[RawRow]:
        return (row for row in self.sheet.rows() if row.number > self.row)

    def problems(self, columns: Sequence[Column]) -> list[Problem]:
        missing = Message("The column is missing. Add it, or say which header stands for it (--map HEADER=COLUMN).")
        problems = [
            Problem(self.row, each.key, missing) for each in columns if each.required and each.key not in self.keys
        ]
        for key in sorted(self.found):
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
        names = ", ".join(header.sheet.name for header in complete)
        cause = Message("Several sheets hold such a table: {sheets}. State which to read (--sheet).", sheets=names)
        raise BadFile.because(cause)
    header = max(complete or headers, key=lambda header: (len(header.found), len(header.names)))
    if problems := header.problems(columns):
        raise BadHeader(problems, header)
    if not header.found:
        raise BadHeader([Problem(header.row, None, Message("None of the headers is known."))], header)
    return header


def _best_row(sheet: Sheet, vocabulary: Vocabulary) -> Header | None:
    """The first of the rows that name the most columns; with none named, the first of the widest."""
    rows = [row for row in islice(sheet.rows(), SEARCHED_ROWS) if any(map(str.strip, row.cells))]
    if not rows:
        return None

    def merit(row: RawRow) -> tuple[int, int]:
        named = len({key for cell in row.cells if (key := vocabulary.key(cell))})
        return named, 0 if named else sum(bool(cell.strip()) for cell in row.cells)

    best = max(rows, key=merit)
    names = [cell.strip() for cell in best.cells]
    while not names[-1]:
        names.pop()
    keys = [vocabulary.key(name) if name else None for name in names]
    has_rows = best is not rows[-1] or any(any(row.cells) for row in islice(sheet.rows(), best.number, None))
    return Header(sheet, best.number, names, keys, rows.index(best), has_rows)
