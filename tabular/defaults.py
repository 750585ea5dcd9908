"""The values that a user gives for the cells that a file leaves empty or lacks."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from tabular.columns import Column
from tabular.conventions import Conventions
from tabular.headers import Vocabulary
from tabular.notation import Notation
from tabular.problems import BadFile, BadValue, Problem, quoted
from tabular.wording import Message


def stated_defaults(conventions: Conventions, vocabulary: Vocabulary) -> dict[str, str]:
    """Return the text of each default by its column's key. Raises `BadFile`."""
    stated: dict[str, str] = {}
    for name, text in conventions.defaults.items():
        key = vocabulary.column(name).key
        if text.strip() and stated.setdefault(key, text.strip()) != text.strip():
            raise BadFile([Problem(None, key, Message("Two different values are given for it (--set)."))])
    return stated


def with_defaults(columns: Sequence[Column], texts: Mapping[str, str], conventions: Conventions) -> list[Column]:
    """Return the columns, with each text read like a cell and made its column's default. Raises `BadFile`."""
    notation = Notation(conventions)

    def filled(column: Column) -> Column:
        try:
            return replace(column, required=False, default=column.type.read(texts[column.key], notation, column.key))
        except BadValue as error:
            cause = Message("The value given for it (--set) cannot be used. {cause}", cause=error.cause)
            raise BadFile([Problem(None, column.key, cause)]) from None

    return [filled(column) if column.key in texts else column for column in columns]


def default_notes(texts: Mapping[str, str]) -> list[Message]:
    return [
        Message("Rows with no {column} were given “{text}”.", column=key, text=quoted(text))
        for key, text in texts.items()
    ]
