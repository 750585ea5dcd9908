"""What every layout is turned into: runs of rows under a heading, and what the file says outside its rows."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from margin.portfolio.layouts.headings import Heading
from tabular.cells import RawRow
from tabular.problems import quoted
from tabular.wording import Message

BLOCK_ROWS = 200
_LISTED = 20


class Block(NamedTuple):
    heading: Heading
    section: int  # the same for all the blocks between two titles or headers
    given: Mapping[str, str]  # by key, the text of the cells that the rows leave empty or lack
    rows: list[RawRow]


class Cash(NamedTuple):
    """A balance that the file gives outside its positions."""

    row: int
    account: str
    currency: str
    amount: str
    sheet: str = ""  # unless it is that of the positions
    is_total: bool = False


class Doubt(NamedTuple):
    """A title that is not understood. It stops the file unless the rows settle the matter that it speaks of."""

    matter: str
    row: int
    text: str
    sheet: str = ""


@dataclass(slots=True)
class Remarks:
    notes: list[Message] = field(default_factory=list)
    cautions: list[Message] = field(default_factory=list)
    cash: list[Cash] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    days: dict[str, int] = field(default_factory=dict)
    """The text of each business day that is stated, with its row."""
    export_day: str = ""
    everywhere: dict[str, str] = field(default_factory=dict)
    """What a footer gives to every row."""
    accounts: dict[str, dict[str, str]] = field(default_factory=dict)
    """What a table of accounts gives to the rows of each."""
    rates: dict[tuple[str, str], str] = field(default_factory=dict)
    """The price in Canadian dollars of a currency, by account and currency."""
    skipped: list[int] = field(default_factory=list)
    has_balances: bool = False

    def note(self, note: Message) -> None:
        """Add a note, unless it is a repeat or enough of its kind are listed.

        A file of many sections would give too many.
        """
        alike = [each for each in self.notes if each.template == note.template]
        if len(alike) < _LISTED and note not in alike:
            self.notes.append(note)

    def note_given(self, row: int, key: str, text: str) -> None:
        self.note(
            Message(
                "Row {row} gives the {column} of the rows below it: “{text}”.", row=row, column=key, text=quoted(text)
            )
        )

    def skip(self, row: int) -> None:
        if len(self.skipped) <= _LISTED:
            self.skipped.append(row)

    @property
    def skipped_rows(self) -> str:
        return ", ".join(map(str, self.skipped[:_LISTED])) + (" …" if len(self.skipped) > _LISTED else "")
