"""Option symbols: the Bourse's `USX 051216C120.00`, and the OCC's `USX   051216C00120000`.

The desk writes futures and warrants in the same way: `SXF 051216F`, `XYZ.WT 071231W12.00`.
"""

import re
import unicodedata
from collections.abc import MutableMapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from tabular.columns import Column
from tabular.dates import full_year
from tabular.notation import Notation
from tabular.problems import BadValue, quoted
from tabular.wording import N_, Message

_SYMBOL = re.compile(
    r"(?P<root>[A-Z]\S{0,23}?)\s*(?P<year>[0-9]{2})(?P<month>[0-9]{2})(?P<day>[0-9]{2})\s*"
    r"(?:F|(?P<kind>[CPW])\s*(?:(?P<thousandths>[0-9]{8})|(?P<strike>[0-9]{1,8}(?:[.,][0-9]{1,6})?)))"
)
_KINDS = {"C": "call", "P": "put", "W": "warrant", None: "future"}


@dataclass(frozen=True, slots=True)
class OptionSymbol:
    """`root` is the product's symbol (USX), which is not always the underlying's (USD)."""

    root: str
    expiry: date
    kind: str
    strike: Decimal | None

    def __str__(self) -> str:
        return f"{self.root} {self.expiry:%y%m%d}{self.kind[0].upper()}{self.strike or ''}"

    def fill(self, values: MutableMapping[str, Any]) -> None:
        """Give a row the `kind`, `expiry` and `strike` that it lacks, and refuse any that disagree."""
        for key, value in (("kind", self.kind), ("expiry", self.expiry), ("strike", self.strike)):
            if values.get(key) is None:
                values[key] = value
            elif values[key] != value:
                raise BadValue(
                    Message("The symbol says {symbol}, not {value}.", symbol=value or "—", value=values[key]), key
                )


def option_symbol(text: str) -> OptionSymbol | None:
    """None for a text that is not shaped like an option's symbol, such as a ticker."""
    found = _SYMBOL.fullmatch(unicodedata.normalize("NFKC", text).strip().upper())
    if not found:
        return None
    strike = Decimal(found["thousandths"]) / 1000 if found["thousandths"] else None
    if found["strike"]:
        strike = Decimal(found["strike"].replace(",", "."))
    with suppress(ValueError):
        expiry = date(full_year(int(found["year"])), int(found["month"]), int(found["day"]))
        if strike != 0:
            return OptionSymbol(found["root"], expiry, _KINDS[found["kind"]], strike)
    raise _not_a_symbol(text)


def _not_a_symbol(text: str) -> BadValue:
    return BadValue(Message("“{text}” is not an option symbol like USX 051216C120.00.", text=quoted(text)))


class Symbol:
    """Reads an `OptionSymbol`; or a bare ticker, as upper-case text."""

    def read(self, text: str, notation: Notation, column: str) -> OptionSymbol | str:
        if symbol := option_symbol(text):
            return symbol
        if re.fullmatch(r"[\w./^-]{1,20}", text) and not re.search(r"[0-9]{6}[CPcp]", text):
            return unicodedata.normalize("NFKC", text).upper()
        raise _not_a_symbol(text)


SYMBOL_COLUMN = Column(
    "symbol",
    Symbol(),
    en=("Symbol", "option symbol", "OCC symbol", "series", "option", "contract"),
    fr=("Symbole", "symbole de l'option", "symbole OCC", "série", "contrat"),
    help=N_("In the Bourse's form or the OCC's. It stands for the kind, the product, the expiry and the strike."),
)
