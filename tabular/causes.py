"""Problems grouped by cause, so that one fault on a thousand rows is read once."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from tabular.problems import Problem
from tabular.wording import Message, Value

_SPELT_OUT = 12
_LISTED_RUNS = 40


@dataclass(frozen=True, slots=True)
class Case:
    """The rows whose cause is the same to the letter."""

    rows: list[int]
    cause: Message
    detail: Message
    """What tells it from the group's other cases: the one value that differs, or else the whole cause."""


@dataclass(frozen=True, slots=True)
class Group:
    """The problems of one column whose causes differ only by their values."""

    column: str | None
    cause: Message
    """With "…" for each value that differs."""
    cases: list[Case]
    count: int

    @property
    def rows(self) -> list[int]:
        return sorted({row for case in self.cases for row in case.rows})


def grouped(problems: Iterable[Problem]) -> list[Group]:
    """Group problems by column and cause, in the order of each cause's first problem."""
    alike: defaultdict[Hashable, list[Problem]] = defaultdict(list)
    for problem in problems:
        # A fault of the whole file has no rows to list, so it stands alone.
        alike[problem.column, _shape(problem.cause) if problem.row else str(problem.cause)].append(problem)
    return [_group(each) for each in alike.values()]


def lines_of(group: Group, word: Callable[[Message], str], most_cases: int | None = None) -> Iterator[str]:
    """For a terminal: the rows, the column and the cause, then what differs from row to row."""
    yield word(_placed(group.rows, group.column, group.cause))
    if len(group.cases) > 1:
        shown = group.cases[:most_cases]
        for case in shown:
            yield "  " + word(_placed(case.rows, None, case.detail))
        if len(shown) < len(group.cases):
            yield "  " + word(Message("... and {count} more.", count=len(group.cases) - len(shown)))


def listed(rows: Sequence[int]) -> str:
    """Write sorted row numbers as text. Many are written as runs, "2–40, 45", and very many are cut short."""
    if len(rows) <= _SPELT_OUT:
        return ", ".join(map(str, rows))
    runs: list[list[int]] = []
    for row in rows:
        if runs and runs[-1][1] == row - 1:
            runs[-1][1] = row
        else:
            runs.append([row, row])
    texts = [str(first) if first == last else f"{first}–{last}" for first, last in runs[:_LISTED_RUNS]]
    return ", ".join(texts) + (" …" if len(runs) > _LISTED_RUNS else "")


def _placed(rows: Sequence[int], column: str | None, cause: Message) -> Message:
    if len(rows) <= 1:
        return Problem(rows[0] if rows else None, column, cause).message
    if column:
        return Message("Rows {rows}, column {column}: {cause}", rows=listed(rows), column=column, cause=cause)
    return Message("Rows {rows}: {cause}", rows=listed(rows), cause=cause)


def _group(problems: Sequence[Problem]) -> Group:
    same: defaultdict[str, list[Problem]] = defaultdict(list)
    for problem in problems:
        same[str(problem.cause)].append(problem)
    causes = [each[0].cause for each in same.values()]
    differing: list[list[Value]] = []
    common = _common(causes, differing)
    details = [Message("{value}", value=value) for value in differing[0]] if len(differing) == 1 else causes
    cases = [
        Case(sorted({problem.row for problem in each if problem.row}), cause, detail)
        for each, cause, detail in zip(same.values(), causes, details, strict=True)
    ]
    return Group(problems[0].column, common, cases, len(problems))


def _common(causes: Sequence[Message], differing: list[list[Value]]) -> Message:
    """What causes of one shape share. Adds to `differing` each cause's value for every place where they part."""
    first, shared = causes[0], {}
    for name, value in first.values.items():
        values = [cause.values[name] for cause in causes]
        if all(each == value for each in values):
            shared[name] = value
        elif _is_sentence(first, name):
            shared[name] = _common([each for each in values if isinstance(each, Message)], differing)
        else:
            shared[name] = "…"
            differing.append(values)
    return Message(first.template, **shared)


def _shape(cause: Message) -> Hashable:
    if _has_no_words(cause.template) and not any(isinstance(each, Message) for each in cause.values.values()):
        return str(cause)  # Worded elsewhere, as by a model's own validation.
    parts = ((name, value) for name, value in cause.values.items() if isinstance(value, Message))
    inner = tuple((name, _shape(value)) for name, value in parts if _is_sentence(cause, name))
    return cause.template, frozenset(cause.values), inner


def _is_sentence(cause: Message, name: str) -> bool:
    """Tell whether a value of a cause is itself a cause, rather than the name of something."""
    return isinstance(cause.values[name], Message) and (name == "cause" or _has_no_words(cause.template))


@lru_cache(maxsize=1024)
def _has_no_words(template: str) -> bool:
    return not any(map(str.isalpha, re.sub(r"\{\w+\}", "", template)))
