"""What can be wrong with a file, and the limits beyond which one is refused."""

from collections.abc import Sequence
from dataclasses import dataclass

from tabular.wording import Message, Value

MAX_BYTES = 1024**3
MAX_UNPACKED_BYTES = 2 * 1024**3
MAX_ROWS = 5_000_000
MAX_COLUMNS = 1_000
MAX_CELL_LENGTH = 10_000
MAX_PROBLEMS = 100_000


@dataclass(frozen=True, slots=True)
class Problem:
    """A fault and its place. Rows are numbered as a spreadsheet shows them; a fault of the whole file has none."""

    row: int | None
    column: str | None
    cause: Message

    @property
    def message(self) -> Message:
        if self.row and self.column:
            return Message("Row {row}, column {column}: {cause}", row=self.row, column=self.column, cause=self.cause)
        if self.row:
            return Message("Row {row}: {cause}", row=self.row, cause=self.cause)
        if self.column:
            return Message("Column {column}: {cause}", column=self.column, cause=self.cause)
        return self.cause

    def __str__(self) -> str:
        return str(self.message)


class BadValue(ValueError):
    """A value that cannot be taken. `column` is the key at fault, where the caller could not tell."""

    def __init__(self, cause: Message, column: str | None = None) -> None:
        super().__init__(cause)
        self.cause = cause
        self.column = column


class BadFile(ValueError):
    """A file that is refused, with all that is known to be wrong with it."""

    def __init__(self, problems: Sequence[Problem]) -> None:
        super().__init__(problems)
        self.problems = list(problems)

    @classmethod
    def because(cls, cause: Message, row: int | None = None) -> "BadFile":
        return cls([Problem(row, None, cause)])

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def quoted(text: str) -> Value:
    """Return enough of a user's text to find it again, safe to print on one line."""
    shown = text if len(text) <= 60 else text[:57] + "..."
    return "".join(letter if letter.isprintable() else " " for letter in shown)


def check_row(number: int, cells: Sequence[str]) -> None:
    """Refuse a row that is beyond the stated limits."""
    if number > MAX_ROWS:
        raise BadFile.because(Message("The file has more than {limit} rows. Split it.", limit=MAX_ROWS))
    if len(cells) > MAX_COLUMNS and any(cells[MAX_COLUMNS:]):
        raise BadFile.because(Message("The row has more than {limit} columns.", limit=MAX_COLUMNS), number)
    if max(map(len, cells), default=0) > MAX_CELL_LENGTH:
        raise BadFile.because(Message("A cell is longer than {limit} characters.", limit=MAX_CELL_LENGTH), number)
