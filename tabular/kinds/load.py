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
from tabular.kinds.questions import Question, read_answer
from tabular.problems import BadValue, Problem, quoted
from tabular.reader import Row, Table
from tabular.sheets import Source
from tabular.wording import Message, Value

Outcome = Literal["added", "changed", "removed", "unchanged"]
SAMPLE_ROWS = 10
LISTED_CHANGES = 50
LISTED_CAUTIONS = 12
MOST_QUESTIONS = 200
PROGRESS_STEP = 5_000


@dataclass
class Load:
    """One pass over one file. If it finds any problem, its transaction is rolled back and nothing changes."""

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
    for_a_firm: bool = False
    """The firm itself sent the file, whoever confirms it."""
    answers: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """By subject, then by column's key. Read them with `answer`."""
    market_files: Sequence[tuple[str, Source]] = ()
    """Further files of prices, each after its name."""
    skip_unusable: bool = False
    """The sender's word to apply the rest, without the rows that cannot be used."""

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
    questions: list[Question] = field(default_factory=list)
    can_skip: bool = False
    """Set by the kind when all of `problems` could be set aside."""
    set_aside: list[Problem] = field(default_factory=list)
    """The faults of the rows that were left out, at the sender's word."""
    answered: dict[tuple[str, str], Column] = field(default_factory=dict)
    """The answers that the kind has read, by subject and key."""
    _asked: set[tuple[str, str]] = field(default_factory=set, init=False, repr=False)
    _open: Counter[bool] = field(default_factory=Counter, init=False, repr=False)
    _read: dict[tuple[str, str], Any] = field(default_factory=dict, init=False, repr=False)

    def rows(
        self, columns: Sequence[Column], on_unsound: Callable[[Row, set[str]], None] | None = None
    ) -> Iterator[Row]:
        """The file's sound rows. Raises `BadFile` if it has no such table."""
        yield from self.rows_of(Table(self.source, columns, self.conventions), on_unsound)

    def rows_of(self, table: Table, on_unsound: Callable[[Row, set[str]], None] | None = None) -> Iterator[Row]:
        """The sound rows of a table that the kind opened itself."""
        self.table = table
        if table.problems is not self.problems:
            self.problems.extend(table.problems)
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
        return self.table is not None and key in self.table.header.found

    def refuse(self, row: int | None, key: str | None, cause: Message) -> None:
        self.problems.append(Problem(row, self.table.column_name(key) if self.table and key else key, cause))

    def refuse_invalid(self, row: int, error: ValidationError, column_of: Mapping[str, str] | None = None) -> None:
        """Report what a model's own validation said, which is already in the sender's language."""
        for name, errors in error.update_error_dict({}).items():
            for text in ValidationError(errors).messages:
                self.refuse(
                    row, None if name == "__all__" else (column_of or {}).get(name, name), Message("{text}", text=text)
                )

    def ask(self, question: Question) -> None:
        """Record a question for the sender, even if the file is refused.

        Optional ones do not crowd out required ones.
        """
        place = (question.subject, question.column.key)
        if place in self._asked:
            return
        self._asked.add(place)
        if not self.answers.get(question.subject, {}).get(question.column.key):
            self._open[question.required] += 1
            if self._open[question.required] > MOST_QUESTIONS:
                return
        self.questions.append(question)

    @property
    def questions_left_out(self) -> int:
        return sum(max(count - MOST_QUESTIONS, 0) for count in self._open.values())

    def answer(self, subject: str, column: Column) -> Any:
        """The sender's answer as the column reads it, or None. One that cannot be read refuses the file."""
        place = (subject, column.key)
        if place not in self._read:
            if not (text := self.answers.get(subject, {}).get(column.key, "").strip()):
                return None
            self._read[place], self.answered[place] = None, column
            try:
                self._read[place] = read_answer(column, text)
            except BadValue as error:
                cause = Message("The answer for {subject}: {cause}", subject=quoted(subject), cause=error.cause)
                self.problems.append(Problem(None, column.key, cause))
        return self._read[place]

    def note(self, note: Message) -> None:
        if note not in self.notes:
            self.notes.append(note)

    def caution(self, caution: Message) -> None:
        if len(self.cautions) < LISTED_CAUTIONS and caution not in self.cautions:
            self.cautions.append(caution)

    def count(self, what: type[Model] | str, outcome: Outcome, number: int = 1) -> None:
        """Add to the count of rows with this outcome. `what` is a model, or a label marked with `N_`."""
        self.counts[what if isinstance(what, str) else what._meta.label_lower][outcome] += number

    def summarize(self, summary: Message) -> None:
        """Add a summary to the preview, ahead of the single changes."""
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
