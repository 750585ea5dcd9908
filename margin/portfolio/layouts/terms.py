"""Tests of what a piece of text looks like, which the readers of titles, headers and unread columns share."""

import re
from typing import Any

from margin.portfolio.words import SECURITY_TYPES, Kind, SecurityType, currency_named
from tabular.cells import fold, words
from tabular.columns import CellType
from tabular.notation import Notation
from tabular.numbers import number_readings
from tabular.problems import BadValue
from tabular.symbols import option_symbol

EMPTY = frozenset({"-", "--", "---", "–", "—", "n/a", "n.a.", "n/d", "n.d.", "s/o", "s.o.", "null"})
_CASH = re.compile(
    r"((ending|closing|net|current|trade date) )?cash( (balances?|position|amount|on hand))?"
    r"|cash( and)?( cash)? (equivalents|investments)"
    r"|((solde|soldes) (de l |d |des |en )?)?(encaisse|liquidites|especes)"
)
_BALANCE = re.compile(r"balances?|soldes?")
_NOTATION = Notation()


def reading(cell_type: CellType, text: str) -> Any:
    """Return what a column of this type would make of a text, or None if it would refuse it."""
    try:
        return cell_type.read(text, _NOTATION, "")
    except BadValue:
        return None


def is_filled(cell: str) -> bool:
    text = cell.strip().strip("\ufeff\u200b\u200e\u200f\x1a")
    return bool(text) and text.lower() not in EMPTY


def is_number(text: str) -> bool:
    return bool(number_readings(text))


def is_zero(text: str) -> bool:
    readings = number_readings(text)
    return bool(readings) and not any(readings.values())


def is_contract(text: str) -> bool:
    try:
        return option_symbol(text) is not None
    except BadValue:
        return True


def is_ticker(text: str) -> bool:
    """Tell whether a text may be the symbol of a security or of a contract."""
    return bool(re.fullmatch(r"[-./]{0,2}[A-Z][A-Z0-9]{0,5}([-. /][A-Z]{1,2}){0,2}", text)) or is_contract(text)


def is_cash_word(text: str) -> bool:
    return reading(SECURITY_TYPES, text) in (Kind.CASH, SecurityType.CURRENCY)


def without_currency(text: str) -> tuple[str, str]:
    """Split "Price (USD)", "Cash in CAD" or "USD cash" into the rest and the currency, which is "" if there is none."""
    for pattern in (
        r"(?P<rest>.+?)\s*[(\[](?:in |en )?(?P<code>[^()]+)[)\]]",
        r"(?P<rest>.+?)(?: in| en| -)?[ _](?P<code>\$ ?\w+|\S+)",
        r"(?P<code>\S+) (?P<rest>.+)",
    ):
        found = re.fullmatch(pattern, text.strip(), re.DOTALL)
        if found and (currency := currency_named(found["code"])):
            return found["rest"], currency if isinstance(currency, str) else found["code"]
    return text, ""


def cash_label(text: str, *, or_balance: bool = False) -> str | None:
    """Return the currency that a label of cash names, "" if it names none, and None for any other text."""
    if "%" in text or len(text) > 60:
        return None
    rest, currency = without_currency(text.rstrip(": "))
    said = " ".join(words(rest))
    return currency if _CASH.fullmatch(said) or (or_balance and _BALANCE.fullmatch(said)) else None


def map_argument(header: str, key: str = "") -> str:
    """Return what to type after --map. A header is the same without the signs that a shell would act on."""
    plain = re.sub(r'["`!\\\s]+|\$(?=\S)', " ", header).strip()
    return f'"{plain}={key}"'


def folded(names: str) -> frozenset[str]:
    return frozenset(map(fold, names.split(",")))
