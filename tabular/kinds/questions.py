"""What a load asks its sender, when neither the file nor the desk can tell."""

from dataclasses import dataclass
from typing import Any

from tabular.columns import Column, Date, Number, PerCent
from tabular.dates import date_readings
from tabular.notation import Notation
from tabular.numbers import number_readings
from tabular.problems import BadValue, quoted
from tabular.wording import Message


@dataclass(frozen=True, slots=True)
class Question:
    """One column's value for one subject, such as the price of a share."""

    subject: str
    """The same at each check of the file, since the answer is stored under it."""
    column: Column
    label: Message
    """Names the subject for people."""
    group: Message
    """The heading that it stands under, such as "Prices"."""
    required: bool = True
    current: object = None
    """The value that is used if there is no answer."""


def read_answer(column: Column, text: str) -> Any:
    """Read an answer as its column would, but without the file's conventions. Raises `BadValue`."""
    is_figure = isinstance(column.type, Number) and not isinstance(column.type, PerCent)
    if is_figure and "," in text and len(set(number_readings(text).values())) > 1:
        raise BadValue(Message("“{text}” is ambiguous. Write it with a decimal point and no comma.", text=quoted(text)))
    if isinstance(column.type, Date) and len(set(date_readings(text).values())) > 1:
        raise BadValue(Message("“{text}” is ambiguous. Write the date as YYYY-MM-DD.", text=quoted(text)))
    return column.type.read(text, Notation(), column.key)
