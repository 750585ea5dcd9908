"""One line of the positional layout."""

from dataclasses import dataclass
from decimal import Decimal

from tabular.problems import BadFile, Problem, quoted
from tabular.wording import Message


@dataclass(frozen=True, slots=True)
class Record:
    row: int | None
    line: str
    offset: int = 0  # the columns of the line that come before this part of it

    def text(self, first: int, last: int) -> str:
        return self.line[first - 1 : last].strip()

    def whole(self, first: int, last: int) -> int:
        """Read digits. Blanks are zero, since the layout cuts them from the end of a line."""
        text = self.line[first - 1 : last]
        if not text.strip():
            return 0
        if not (text.isascii() and text.lstrip().isdigit() and len(text) == last - first + 1):
            raise self.fault(first, last)
        return int(text)

    def number(self, first: int, last: int, places: int = 0) -> Decimal:
        return Decimal(self.whole(first, last)).scaleb(-places)

    def slots(self, first: int, width: int, count: int) -> list["Record"]:
        """Return the parts of a repeated group of fields that are neither blank nor all zeros."""
        starts = range(first - 1, first - 1 + width * count, width)
        parts = (Record(self.row, self.line[start : start + width], start) for start in starts)
        return [part for part in parts if part.line.strip(" 0")]

    def fault(self, first: int, last: int) -> BadFile:
        cause = Message("The risk file cannot have “{text}” here.", text=quoted(self.text(first, last)))
        return BadFile([Problem(self.row, str(self.offset + first), cause)])


def period(month: str, day: str = "") -> str:
    """Join a month and its day or week code. Zeros stand for none."""
    return month + (day if day.strip("0") else "") if month.strip("0") else ""
