"""Sentences that are stored now and worded later, in the reader's language. Usable without Django."""

from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal
from functools import reduce
from typing import Any, Self, TypeAlias


def N_(text: str) -> str:
    """Mark a text for the translation catalogue without translating it."""
    return text


class Money(Decimal):
    """An amount of Canadian dollars, shown as such inside a message."""


class Percent(Decimal):
    """A figure in per cent (3 is 3 %), shown as such inside a message."""


Value: TypeAlias = "str | int | Decimal | date | Message"

# Subclasses come before Decimal, since the first match names the type.
_STORED_TYPES: dict[str, type] = {"money": Money, "percent": Percent, "decimal": Decimal, "date": date}


def plain(value: str | int | Decimal | date) -> str:
    if isinstance(value, Money):
        return f"${value:,f}"
    if isinstance(value, Percent):
        return f"{value:f} %"
    return f"{value:f}" if isinstance(value, Decimal) else str(value)


class Message:
    """An English template with `{named}` values. The template is the key of its translation."""

    __slots__ = ("template", "values")

    def __init__(self, template: str, /, **values: Value) -> None:
        self.template = template
        self.values = values

    def text(self, translate: Callable[[str], str] = str, show: Callable[[Any], str] = plain) -> str:
        shown = {
            name: value.text(translate, show) if isinstance(value, Message) else show(value)
            for name, value in self.values.items()
        }
        return translate(self.template).format_map(shown)

    def to_json(self) -> dict[str, Any]:
        return {"template": self.template, "values": {name: _store(value) for name, value in self.values.items()}}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        return cls(stored["template"], **{name: _restore(value) for name, value in stored["values"].items()})

    def __str__(self) -> str:
        return self.text()

    def __repr__(self) -> str:
        return f"Message({self.text()!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and (self.template, self.values) == (other.template, other.values)

    def __hash__(self) -> int:
        return hash(self.template)


def joined(sentences: Sequence[Message]) -> Message:
    return reduce(lambda first, then: Message("{first} {then}", first=first, then=then), sentences)


def _store(value: Value) -> Any:
    if isinstance(value, Message):
        return value.to_json()
    for name, kind in _STORED_TYPES.items():
        if isinstance(value, kind):
            return {name: str(value)}
    return value


def _restore(stored: Any) -> Value:
    if isinstance(stored, str | int):
        return stored
    if "template" in stored:
        return Message.from_json(stored)
    ((name, text),) = stored.items()
    value: Value = date.fromisoformat(text) if name == "date" else _STORED_TYPES[name](text)
    return value
