"""The one way in: a file and its declared columns become typed rows, and problems."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import replace
from decimal import Decimal
from functools import cached_property, lru_cache, partial
from itertools import islice
from operator import call
from typing import Any, NamedTuple

from tabular import problems, totals
from tabular.cells import Broken, RawRow, Totals, fold, words
from tabular.columns import Column, Date, Number, PerCent
from tabular.conventions import UNSTATED, Conventions
from tabular.defaults import default_notes, stated_defaults, with_defaults
from tabular.headers import Header, Vocabulary, find_header
from tabular.notation import Notation
from tabular.numbers import number_readings, without_percent_sign
from tabular.problems import BadFile, BadValue, Problem, quoted
from tabular.sheets import Source, open_sheets
from tabular.signs import check_signs
from tabular.wording import Message

_TOTAL = re.compile(r"((grand|sub|sous) ?)?(total|totals|totaux|totale|sum|somme)( general| generaux)?")
_MAYBE_TOTAL = re.compile(r"tota[lu]|^sum\b|^somme\b", re.IGNORECASE)
_INVISIBLE = "\ufeff\u200b\u200e\u200f"
_LISTED_ROWS = 20
_LISTED_TOTALS = 3


class Row(NamedTuple):
    number: int
    values: dict[str, Any]


class _SecondLook(Exception):
    """A cell that may belong to a totals row or a repeated header."""


class Table:
    """Iterate once to get the rows that are sound, each with every declared key. The others end in `problems`.

    Raises `BadFile` at once if the file has no such table. `notes` tells all that was skipped or settled. `on_unsound`
    is given each row that has cells that cannot be read, with their keys, so that the rest of it can be checked.
    The file's rows pass through `watch`, which may count them.
    """

    def __init__(self, source: Source, columns: Sequence[Column], conventions: Conventions = UNSTATED) -> None:
        vocabulary = Vocabulary(columns, conventions.mapping)
        stated = stated_defaults(conventions, vocabulary)
        filled = with_defaults(columns, stated, conventions)
        sheets = open_sheets(source, conventions, vocabulary.knows)
        header = replace(find_header(sheets, filled, vocabulary), given=frozenset(stated))
        self._start(header, filled, conventions, stated, [sheet.name for sheet in sheets if sheet is not header.sheet])

    def _start(
        self,
        header: Header,
        columns: Sequence[Column],
        conventions: Conventions,
        stated: Mapping[str, str],
        other_sheets: Sequence[str],
    ) -> None:
        check_signs(header, columns)
        self.header = header
        self.columns = columns
        self.problems: list[Problem] = []
        self.on_unsound: Callable[[Row, set[str]], None] = lambda row, unread: None
        self.watch: Callable[[Iterable[RawRow]], Iterable[RawRow]] = iter
        self.unsound_count = 0
        self._stated = stated
        self._other_sheets = other_sheets
        self._defaults = {column.key: column.default for column in columns}
        declared = {column.key: column for column in columns}
        # Sections may head one column differently. Its cells are then under the first of its headers.
        self._columns = {header.keys.index(key): declared[key] for key in header.keys if key}
        self._notation = Notation(
            conventions,
            partial(self._survey, Number),
            partial(self._survey, Date),
            semicolons=self.header.sheet.delimiter == ";",
        )
        self._skipped: list[int] = []
        self._skipped_count = 0
        self._totals: dict[int, dict[int, Decimal]] = {}

    def __iter__(self) -> Iterator[Row]:
        indexes = list(self._columns)
        keys = [column.key for column in self._columns.values()]
        # Most cells repeat, so each column remembers what it has read.
        readers = [lru_cache(maxsize=8192, typed=True)(self._quick_reader(index)) for index in indexes]
        width = len(self.header.names)
        defaults = self._defaults
        try:
            for number, cells in self.watch(self.header.body()):
                if len(cells) < width:
                    cells.extend([""] * (width - len(cells)))
                values: dict[str, Any] | None = None
                if type(cells) is list and any(cells) and (len(cells) == width or not any(cells[width:])):
                    try:
                        values = defaults.copy()
                        values.update(zip(keys, map(call, readers, map(cells.__getitem__, indexes)), strict=True))
                    except (BadValue, _SecondLook):
                        values = None
                if values := values or self._read_with_care(number, cells):
                    yield Row(number, values)
                if len(self.problems) >= problems.MAX_PROBLEMS:
                    self.refuse(number, None, Message("Reading stopped here: there are too many errors."))
                    return
        except BadFile as error:
            self.problems.extend(error.problems)

    def refuse(self, row: int | None, key: str | None, cause: Message) -> None:
        """Add a problem that the caller found in a row's values."""
        self.problems.append(Problem(row, key and self.column_name(key), cause))

    def again(self) -> Iterator[Row]:
        """Go through the sound rows once more, even in the middle of a first pass, and record nothing."""
        other = copy(self)
        other.problems, other._skipped, other._totals = [], [], {}
        other.on_unsound, other.watch = lambda row, unread: None, iter
        return iter(other)

    def check(self) -> None:
        """Raise `BadFile` if any problem was found."""
        if self.problems:
            raise BadFile(sorted(self.problems, key=lambda problem: problem.row or 0))

    def column_name(self, key: str) -> str:
        """The key, after the file's own header where that differs."""
        if key not in self.header.keys:
            return key
        name = self.header.names[self.header.keys.index(key)]
        return key if not name or fold(name) == fold(key) else f"{quoted(name)} ({key})"

    @property
    def notes(self) -> list[Message]:
        header, notes = self.header, []
        if self._other_sheets:
            others = ", ".join(self._other_sheets)
            notes.append(Message("Sheet “{name}” was read, and not: {others}.", name=header.sheet.name, others=others))
        if header.titles:
            notes.append(Message("The headers are on row {row}. What is above was taken as a title.", row=header.row))
        if unknown := [quoted(name) for name, key in zip(header.names, header.keys, strict=True) if name and not key]:
            notes.append(Message("Columns that were not read: {names}.", names=", ".join(map(str, unknown))))
        if self._skipped:
            rows = ", ".join(map(str, self._skipped)) + (" …" if self._skipped_count > _LISTED_ROWS else "")
            notes.append(Message("Totals or repeated headers were skipped at these row numbers: {rows}", rows=rows))
        return notes + default_notes(self._stated) + self.cautions + self._notation.notes

    @cached_property
    def cautions(self) -> list[Message]:
        """The notes that call for a second look. They cost another pass through a sound file that has totals."""
        if self.problems or not self._totals:
            return []
        found = totals.differences(self.header.body(), self._totals, lru_cache(maxsize=8192, typed=True)(self._figure))
        return [
            Message(
                "Row {row} gives a total of {stated} for {column}, but its rows add up to {found}. "
                "Check that none is missing.",
                row=each.row,
                column=quoted(self.header.names[each.column]),
                stated=each.stated,
                found=each.found,
            )
            for each in islice(found, _LISTED_TOTALS)
        ]

    def _figure(self, index: int, cell: str) -> Decimal | None:
        """Return a cell's number, or None if it is empty or is not a plain number."""
        column = self._columns[index]
        if not self._is_figure(index) or isinstance(column.type, PerCent) or isinstance(cell, Broken):
            return None
        try:
            return self._notation.read_number(_trimmed(cell), column.key)
        except BadValue:
            return None

    def _survey(self, cell_type: type) -> Iterator[tuple[str, str]]:
        wanted = [(index, column.key) for index, column in self._columns.items() if isinstance(column.type, cell_type)]
        for _, cells in self.header.body():
            yield from ((key, cells[index]) for index, key in wanted if index < len(cells))

    def _quick_reader(self, index: int) -> Callable[[str], Any]:
        column, name = self._columns[index], self.header.names[index]
        first = index == min(self._columns)

        def read(cell: str) -> Any:
            if _MAYBE_TOTAL.search(cell) or (first and cell.strip() in (name, "")):
                raise _SecondLook
            return self._read_cell(column, cell)

        return read

    def _read_cell(self, column: Column, cell: str) -> Any:
        if isinstance(cell, Broken):
            cause = Message("The cell has no value, only “{text}”. Mend it and save the workbook.", text=quoted(cell))
            raise BadValue(cause)
        if (cell := _trimmed(cell)) and not self._is_empty(column, cell):
            return column.type.read(cell, self._notation, column.key)
        if column.required:
            raise BadValue(Message("A value is required."))
        return column.default

    def _is_empty(self, column: Column, cell: str) -> bool:
        """Tell whether a cell's text only says that it has no value."""
        return False

    def _read_with_care(self, number: int, cells: list[str]) -> dict[str, Any] | None:
        is_total = isinstance(cells, Totals)
        if not is_total and not any(cell.strip().strip(_INVISIBLE + "\x1a") for cell in cells):
            return None
        values, faults = self._defaults.copy(), []
        for index, column in self._columns.items():
            try:
                values[column.key] = self._read_cell(column, cells[index])
            except BadValue as error:
                faults.append((column.key, error.cause))
        names = self.header.names
        if (
            is_total
            or [cell.strip() for cell in cells[: len(names)]] == names
            or self._is_total(cells, unreadable=bool(faults))
        ):
            read = ((index, self._figure(index, cells[index])) for index in self._columns)
            if figures := {index: figure for index, figure in read if figure is not None}:
                self._totals[number] = figures
            self._skipped_count += 1
            if self._skipped_count <= _LISTED_ROWS:
                self._skipped.append(number)
            return None
        extra = next(filter(str.strip, islice(cells, len(names), None)), None)
        self.unsound_count += bool(faults or extra)
        if extra:
            cause = Message(
                "“{text}” is beyond the last header. A value with the delimiter in it needs quotation marks.",
                text=quoted(extra),
            )
            self.refuse(number, None, cause)
            return None
        for key, cause in faults:
            self.refuse(number, key, cause)
        if faults:
            self.on_unsound(Row(number, values), {key for key, _ in faults})
        return None if faults else values

    def _is_total(self, cells: list[str], *, unreadable: bool) -> bool:
        """Tell whether a row holds totals: a label such as "Total" with only figures beside it.

        "Total Energy" is a name if its row can be read.
        """
        (at, label), *others = ((index, cell.strip()) for index, cell in enumerate(cells) if cell.strip())
        if not (_TOTAL.fullmatch(" ".join(words(label))) or (unreadable and _MAYBE_TOTAL.search(label))):
            return False
        described = [cell for index, cell in others if index in self._columns and not self._is_figure(index)]
        if unreadable:
            # A count of rows may stand under a column of text.
            figures = (without_percent_sign(cell) for index, cell in others if index in self._columns)
            return len(described) <= 1 and all(map(number_readings, figures))
        return at in self._columns and not described

    def _is_figure(self, index: int) -> bool:
        return isinstance(self._columns[index].type, Number)


def _trimmed(cell: str) -> str:
    """Strip spaces and invisible characters from a cell. `Stored` and `Broken` cells are left as they are."""
    return cell.strip().strip(_INVISIBLE).strip() if type(cell) is str else cell
