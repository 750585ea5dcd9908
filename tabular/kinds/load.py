"""One pass over one file: what it is told, and what it finds and does."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal

from django.core.exceptions import ValidationError
from django.db.models import Model

from tabular.columns import Column
from tabular.conventions import UNSTATED, Conventions
from tabular.headers import Header
from tabular.problems import Problem
from tabular.reader import Row, Table
from tabular.sheets import Source
from tabular.wording import Message, Value

Outcome = Literal["added", "changed", "removed", "unchanged"]
SAMPLE_ROWS = 10
LISTED_CHANGES = 50
LISTED_CAUTIONS = 12
PROGRESS_STEP = 5_000


@dataclass
class Load:
    """A load with any problem changes nothing: its transaction is rolled back."""

    source: Source
    conventions: Conventions = UNSTATED
    user: Any = None
    """None for the command, which acts for the desk itself."""
    participant: Any = None
    """The only participant that the file may speak of. None if its rows name theirs."""
    date: datetime.date | None = None
    nil: bool = False
    """The sender states that a file with no rows is meant: nothing is held."""
    preview: bool = False
    reason: str = ""
    """For the history of each row that is written."""
    progress: Callable[[int], None] = lambda rows: None

    table: Table | None = None
    header: Header | None = None
    row_count: int = 0
    sample: list[Row] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    cautions: list[Message] = field(default_factory=list)
    """Notes that the sender must act on, or look into."""
    counts: defaultdict[str, Counter[Outcome]] = field(default_factory=lambda: defaultdict(Counter))
    summaries: list[Message] = field(default_factory=list)
    changes: list[Message] = field(default_factory=list)

    def rows(
        self, columns: Sequence[Column], on_unsound: Callable[[Row, set[str]], None] | None = None
    ) -> Iterator[Row]:
        """The file's sound rows. Raises `BadFile` if it has no such table."""
        self.table = Table(self.source, columns, self.conventions)
        self.table.problems, self.header = self.problems, self.table.header
        self.table.on_unsound = on_unsound or self.table.on_unsound
        for row in self.table:
            self.row_count += 1
            if self.row_count <= SAMPLE_ROWS:
                self.sample.append(Row(row.number, dict(row.values)))
            if not self.row_count % PROGRESS_STEP:
                self.progress(self.row_count)
            yield row
        self.row_count += self.table.unsound_count
        self.notes[:0] = [note for note in self.table.notes if note not in self.table.cautions]
        self.cautions[:0] = self.table.cautions

    def has_column(self, key: str) -> bool:
        return self.table is not None and key in self.table.header.keys

    def refuse(self, row: int | None, key: str | None, cause: Message) -> None:
        self.problems.append(Problem(row, self.table.column_name(key) if self.table and key else key, cause))

    def refuse_invalid(self, row: int, error: ValidationError, column_of: Mapping[str, str] | None = None) -> None:
        """Report what a model's own validation said, which is already in the sender's language."""
        for name, errors in error.update_error_dict({}).items():
            for text in ValidationError(errors).messages:
                self.refuse(
                    row, None if name == "__all__" else (column_of or {}).get(name, name), Message("{text}", text=text)
                )

    def note(self, note: Message) -> None:
        if note not in self.notes:
            self.notes.append(note)

    def caution(self, caution: Message) -> None:
        if len(self.cautions) < LISTED_CAUTIONS and caution not in self.cautions:
            self.cautions.append(caution)

    def count(self, what: type[Model] | str, outcome: Outcome, number: int = 1) -> None:
        """`what` is a model, or a label marked with `N_`."""
        self.counts[what if isinstance(what, str) else what._meta.label_lower][outcome] += number

    def summarize(self, summary: Message) -> None:
        """Say what matters most, ahead of the single changes."""
        if len(self.summaries) < LISTED_CHANGES:
            self.summaries.append(summary)

    def describe(self, change: Message) -> None:
        """List a change in the preview, which shows the first few."""
        if not self.lists_no_more:
            self.changes.append(change)

    @property
    def lists_no_more(self) -> bool:
        return len(self.changes) >= LISTED_CHANGES

    @property
    def changes_anything(self) -> bool:
        return any(each["added"] or each["changed"] or each["removed"] for each in self.counts.values())


def shown_value(value: object) -> Value:
    """Any field's or cell's value, as a message can hold it."""
    if isinstance(value, bool):
        return Message("yes") if value else Message("no")
    if type(value) in (int, Decimal, datetime.date):
        return value  # type: ignore[return-value]
    return "" if value is None else str(value)
