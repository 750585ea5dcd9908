"""How a table's columns are declared, and how each type of cell is read."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from datetime import date, time
from decimal import Decimal
from typing import Any, Protocol

from tabular.cells import Stored, fold
from tabular.dates import read_time
from tabular.notation import Notation
from tabular.numbers import number_readings, without_percent_sign
from tabular.problems import BadValue, quoted
from tabular.wording import Message

LARGEST = Decimal(10**12)
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f]")


class CellType(Protocol):
    def read(self, text: str, notation: Notation, column: str) -> Any:
        """The value of a trimmed cell that is not empty. Raises `BadValue`."""


@dataclass(frozen=True, slots=True)
class Text:
    """Text, kept as typed except for differences that the eye cannot see. `007` and `NA` stay text."""

    max_length: int | None = None
    upper: bool = False

    def read(self, text: str, notation: Notation, column: str) -> str:
        if _CONTROL.search(text):
            raise BadValue(Message("“{text}” holds a control character.", text=quoted(text)))
        if isinstance(text, Stored) and len(text) > 15 and text.isdigit():
            raise BadValue(Message("A spreadsheet keeps only 15 digits of a number. Format the column as text."))
        text = unicodedata.normalize("NFKC", text).upper() if self.upper else unicodedata.normalize("NFC", text)
        text = text.replace("\N{NO-BREAK SPACE}", " ")
        if self.max_length and len(text) > self.max_length:
            raise BadValue(Message("The text is longer than {limit} characters.", limit=self.max_length))
        return str(text)


@dataclass(frozen=True, slots=True, kw_only=True)
class Number:
    """A `Decimal`. Bounds are inclusive; `positive` refuses zero too. More than `places` is refused, not rounded."""

    minimum: Decimal | int = -LARGEST
    maximum: Decimal | int = LARGEST
    positive: bool = False
    places: int | None = None

    def read(self, text: str, notation: Notation, column: str) -> Decimal | int:
        return self.checked(notation.read_number(text, column))

    def checked(self, value: Decimal) -> Decimal:
        if self.positive and value <= 0:
            raise BadValue(Message("{value} is not above zero.", value=value))
        if value < self.minimum:
            raise BadValue(Message("{value} is below the least allowed, {limit}.", value=value, limit=self.minimum))
        if value > self.maximum:
            raise BadValue(Message("{value} is above the most allowed, {limit}.", value=value, limit=self.maximum))
        if self.places is not None and int(value.as_tuple().exponent) < -self.places:
            if value != round(value, self.places):
                raise BadValue(Message("{value} has more than {limit} decimals.", value=value, limit=self.places))
            value = round(value, self.places)
        return value or abs(value)


class WholeNumber(Number):
    """An `int`. `12.0` is 12."""

    def read(self, text: str, notation: Notation, column: str) -> int:
        value = self.checked(notation.read_number(text, column))
        if value != int(value):
            raise BadValue(Message("{value} is not a whole number.", value=value))
        return int(value)


class PerCent(Number):
    """A `Decimal` in per cent: `3`, `3%` and `3,0 %` are all 3. A bare number under 0.5 may be a fraction: refused."""

    def read(self, text: str, notation: Notation, column: str) -> Decimal:
        bare = without_percent_sign(text)
        readings = number_readings(bare)
        if not readings or "$" in text:
            raise BadValue(Message("“{text}” is not a percentage.", text=quoted(text)))
        # No rate runs to thousands per cent, so the mark in 3,125 % is a decimal mark.
        value = self.checked(min(readings.values(), key=abs))
        if bare == text and 0 <= value < Decimal("0.5"):
            raise BadValue(
                Message(
                    "“{text}” is ambiguous: it may be a fraction or a percentage. Write it with a per cent sign.",
                    text=quoted(text),
                )
            )
        return value


@dataclass(frozen=True, slots=True)
class Date:
    def read(self, text: str, notation: Notation, column: str) -> date:
        return notation.read_date(text)


@dataclass(frozen=True, slots=True)
class Time:
    def read(self, text: str, notation: Notation, column: str) -> time:
        return read_time(text)


class Choice:
    """One of the keys, written as itself or as one of its other names, in any case, spacing or accents."""

    def __init__(self, names: Mapping[Any, Sequence[str]], french: Mapping[Any, str] | None = None) -> None:
        """`french` gives the name by which each value is shown in French."""
        self.names, self._french = names, french or {}
        self._values = {_keyword(name): value for value, others in names.items() for name in (str(value), *others)}
        self._values |= {_keyword(name): value for value, name in self._french.items()}

    def label(self, value: object, language: str) -> str:
        return str(self._french.get(value, value) if language.startswith("fr") else value)

    def read(self, text: str, notation: Notation, column: str) -> Any:
        try:
            return self._values[_keyword(text)]
        except KeyError:
            raise BadValue(self.refusal(text)) from None

    def refusal(self, text: str) -> Message:
        """Return the message for a value that is no choice.

        It lists both languages' names, since either is accepted.
        """
        both = (f"{value} ({self._french[value]})" if value in self._french else str(value) for value in self.names)
        return Message("“{text}” is not one of: {choices}.", text=quoted(text), choices=", ".join(both))


def _keyword(text: str) -> str:
    """Return a choice's name as it is compared. A figure or a lone sign keeps its punctuation: -1 is not 1."""
    return fold(text) if any(map(str.isalpha, text)) else text


class YesNo(Choice):
    def __init__(self) -> None:
        super().__init__({True: ("yes", "y", "oui", "o", "vrai", "1", "x"), False: ("no", "n", "non", "faux", "0")})

    def refusal(self, text: str) -> Message:
        return Message("“{text}” is neither yes nor no.", text=quoted(text))


@dataclass(frozen=True, slots=True)
class Column:
    """A column, found under its key or any of its headers. The first header of each language is the one written.

    A required column must be in the file and filled on every row. Any other reads as `default` when absent or empty.
    """

    key: str
    type: CellType = Text()
    _: KW_ONLY
    en: Sequence[str] = ()
    fr: Sequence[str] = ()
    fallbacks: Sequence[str] = ()
    """Vaguer headers, the best first. One is taken only if no better header of the file names this column."""
    required: bool = False
    default: Any = None
    signed: bool = False
    """Files may give this figure's sign in another column, which must then not go unread."""
    help: object = ""
    """A label marked with `N_`, or one that is translated lazily."""

    def heading(self, language: str) -> str:
        return next(iter(self.fr if language.startswith("fr") else self.en), self.key)
