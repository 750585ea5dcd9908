"""Accounts and instruments as plain JSON, and back, so that a figure can be reproduced years later.

A field at its default is left out. Field names and defaults are therefore stored data: add fields, never change one.
Equal values give equal JSON, so a digest of it tells whether anything changed.
"""

from collections.abc import Callable
from dataclasses import MISSING, fields, is_dataclass
from datetime import date
from decimal import Decimal
from enum import Enum
from functools import cache
from types import NoneType, UnionType
from typing import Any, get_args, get_origin, get_type_hints

from margin.rules.account import Account, Position
from margin.rules.instruments import (
    Basket,
    Commitment,
    Forward,
    Future,
    FutureOption,
    Holding,
    Instrument,
    Option,
    Warrant,
)

_KINDS: dict[type, str] = {
    Option: "option",
    Holding: "asset",
    Forward: "forward",
    Future: "future",
    FutureOption: "future_option",
    Warrant: "warrant",
    Basket: "basket",
    Commitment: "commitment",
}
_TYPES = {kind: cls for cls, kind in _KINDS.items()}


def number_text(number: Decimal) -> str:
    """Every digit of a number, with no exponent and no trailing zero."""
    text = str(number) if number else "0"
    if "E" in text:
        text = f"{number:f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def instrument_to_json(instrument: Instrument) -> dict[str, Any]:
    return fields_to_json(instrument)


def instrument_from_json(stored: dict[str, Any]) -> Instrument:
    instrument: Instrument = fields_from_json(_TYPES[stored["kind"]], stored)
    return instrument


def account_to_json(account: Account) -> dict[str, Any]:
    return fields_to_json(account)


def account_from_json(stored: dict[str, Any]) -> Account:
    account: Account = fields_from_json(Account, stored)
    return account


def leg_to_json(leg: Position) -> dict[str, Any]:
    """Describe a position briefly, for a line. The keys are those of the portfolio file, but prices are in dollars."""
    shown = {**outline_of(leg.instrument), "quantity": number_text(leg.quantity)}
    if leg.cover:
        shown["cover"] = leg.cover.value
    return shown


def outline_of(instrument: Instrument) -> dict[str, str]:
    underlying = instrument.underlying
    kind = _KINDS[type(instrument)]
    if isinstance(instrument, Option | FutureOption):
        kind = kind.replace("option", instrument.right.value)
    currency = (instrument.against if isinstance(instrument, Future) else None) or underlying.currency
    outline = {
        "kind": kind,
        "class": underlying.asset_class,
        "underlying": underlying.symbol,
        "strike": getattr(instrument, "strike", None),
        "expiry": getattr(instrument, "expiry", None) or getattr(instrument, "maturity", None),
        "unit": getattr(instrument, "unit", None),
        "price": getattr(instrument, "price", None),
        "underlying_price": underlying.price,
        "currency": currency.symbol if currency else None,
    }
    return {name: _store(value) for name, value in outline.items() if value is not None}


def _store(value: Any) -> Any:
    if isinstance(value, Decimal):
        return number_text(value)
    if isinstance(value, Enum):
        return value.value
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, tuple):
        return [_store(item) for item in value]
    if isinstance(value, dict):
        return {key: _store(item) for key, item in value.items()}
    return fields_to_json(value) if is_dataclass(value) else value


def fields_to_json(value: Any) -> dict[str, Any]:
    cls: type = type(value)
    stored = {"kind": _KINDS[cls]} if cls in _KINDS else {}
    for name, default in _defaults(cls):
        item = getattr(value, name)
        if default is MISSING or item != default:
            stored[name] = _store(item)
    return stored


@cache
def _defaults(cls: type) -> list[tuple[str, Any]]:
    return [(field.name, field.default) for field in fields(cls)]


def fields_from_json(cls: type, stored: dict[str, Any]) -> Any:
    readers = _readers(cls)
    return cls(
        **{name: None if item is None else readers[name](item) for name, item in stored.items() if name != "kind"}
    )


@cache
def _readers(cls: type) -> dict[str, Callable[[Any], Any]]:
    hints = get_type_hints(cls)
    return {field.name: _reader(hints[field.name]) for field in fields(cls)}


def _reader(hint: Any) -> Callable[[Any], Any]:
    if hint == Instrument:
        return instrument_from_json
    if isinstance(hint, UnionType):
        return _reader(next(choice for choice in get_args(hint) if choice is not NoneType))
    if get_origin(hint) is tuple:
        read = _reader(get_args(hint)[0])
        return lambda items: tuple(map(read, items))
    if get_origin(hint) is dict:
        read = _reader(get_args(hint)[1])
        return lambda items: {key: read(item) for key, item in items.items()}
    if isinstance(hint, type) and is_dataclass(hint):
        return lambda stored: fields_from_json(hint, stored)
    convert: Callable[[Any], Any] = date.fromisoformat if hint is date else hint
    return convert
