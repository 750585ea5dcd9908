"""Symbols: an option's in any spelling, a month of futures, and the aliases of a ticker.

The desk writes options as the Bourse does, `USX 051216C120.00`. It writes futures and warrants in the same way:
`SXF 051216F`, `XYZ.WT 071231W12.00`.
"""

import re
import unicodedata
from collections.abc import MutableMapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Any, NamedTuple

from tabular.columns import Column
from tabular.dates import date_readings, full_year
from tabular.notation import Notation
from tabular.problems import BadValue, quoted
from tabular.spellings import BRACKETED, PATTERNS
from tabular.wording import N_, Message

_KINDS = {"C": "call", "A": "call", "P": "put", "V": "put", "W": "warrant", "": "future"}
_MONTH_CODES = "FGHJKMNQUVXZ"
_MONTH_CODE = re.compile(rf"/?(?P<root>[A-Z0-9]{{1,4}}?)(?P<month>[{_MONTH_CODES}])(?P<year>[0-9]{{1,2}})(?::[A-Z]+)?")
_LONGEST_NAME = 60
_LISTING = re.compile(
    r"(?:(?:TSXV?|TSE|CVE|NYSE|NASDAQ):)?(?P<ticker>.+?)"
    r"(?:\.(?:TO|V|CN|NE|US)|:(?:CA|US|XTSE|XTSX|XNYS|XNAS|XASE|ARCX)|-CT| C[NT](?: EQUITY)?)?"
)


@dataclass(frozen=True, slots=True)
class OptionSymbol:
    """The parts of an option's symbol. `root` is the product's symbol (USX), not always the underlying's (USD)."""

    root: str
    expiry: date
    kind: str
    strike: Decimal | None
    unit: Decimal | None = field(default=None, compare=False)  # the few spellings that give it
    future: str = ""  # the month code of the futures that it is on
    # A whole strike run together with the rest may be in thousandths, as Futu writes it.
    may_be_thousandths: bool = field(default=False, compare=False)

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
    """Parse an option's symbol, or return None for a text of another shape, such as a ticker."""
    plain = " ".join(unicodedata.normalize("NFKC", text).upper().split())
    if len(plain) > 200:
        return None
    if (outer := BRACKETED.fullmatch(plain)) and (inner := option_symbol(outer["symbol"])):
        return replace(inner, unit=Decimal(outer["unit"]))
    found = next(filter(None, (pattern.fullmatch(plain) for pattern in PATTERNS)), None)
    if not found:
        return None
    parts = found.groupdict("")
    strike, expiry = _strike(parts), _expiry(parts)
    if expiry is None or strike == 0:
        raise _not_a_symbol(text)
    return OptionSymbol(
        parts["root"],
        expiry,
        _KINDS[parts["kind"][:1]],
        strike,
        Decimal(parts["unit"]) if parts.get("unit") else None,
        parts.get("future", ""),
        may_be_thousandths=" " not in plain and bool(re.fullmatch(r"[1-9][0-9]{1,5}0", parts["strike"])),
    )


def _strike(parts: dict[str, str]) -> Decimal | None:
    if parts.get("thousandths"):
        return Decimal(parts["thousandths"]) / 1000
    text = parts["strike"]
    # Only English spellings group thousands, and no strike has three decimals after a comma.
    grouped = "." in text or re.search(r",[0-9]{3}$", text)
    return Decimal(text.replace(",", "" if grouped else ".")) if text else None


def _expiry(parts: dict[str, str]) -> date | None:
    year = int(parts["year"]) if len(parts["year"]) == 4 else full_year(int(parts["year"]))
    if not parts["month"].isdigit():
        return date_readings(f"{parts['day']} {parts['month']} {year}").get("dmy")
    with suppress(ValueError):
        return date(year, int(parts["month"]), int(parts["day"]))
    return None


class MonthCode(NamedTuple):
    """Futures named by their month, such as `CGBZ26` or `/ESZ6`."""

    root: str
    month: int
    digits: str

    def year(self, day: date) -> int:
        """Return the year that the digits name.

        One digit names the first such year from the one before `day`, so that a stale row is seen to be expired.
        """
        if len(self.digits) == 2:
            return full_year(int(self.digits))
        return day.year - 1 + (int(self.digits) - day.year + 1) % 10


def month_code(text: str) -> MonthCode | None:
    found = _MONTH_CODE.fullmatch(text)
    if not found or found["root"].isdigit():
        return None
    return MonthCode(found["root"], _MONTH_CODES.index(found["month"]) + 1, found["year"])


@lru_cache(maxsize=65_536)
def ticker_key(ticker: str) -> str:
    """Return what the aliases of a ticker share: `BBD.B`, `BBD-B.TO` and `BBD B` all give `BBD.B`."""
    found = _LISTING.fullmatch(ticker.upper())
    bare = found["ticker"] if found else ticker
    return re.sub(r"[-/ ]", ".", bare) if re.fullmatch(r"[A-Z0-9]+([-/ .][A-Z]{1,3})+", bare) else bare


def _not_a_symbol(text: str) -> BadValue:
    return BadValue(Message("“{text}” is not an option symbol like USX 051216C120.00.", text=quoted(text)))


class Symbol:
    """Reads an `OptionSymbol`; or a ticker or a bond's name, as upper-case text."""

    def read(self, text: str, notation: Notation, column: str) -> OptionSymbol | str:
        if symbol := option_symbol(text):
            return symbol
        name = " ".join(unicodedata.normalize("NFKC", text).upper().split())
        if len(name) > _LONGEST_NAME or not name.isprintable() or re.search(r"[0-9]{6} ?[CP]", name):
            raise _not_a_symbol(text)
        return name


SYMBOL_COLUMN = Column(
    "symbol",
    Symbol(),
    en=("Symbol", "option symbol", "OCC symbol", "series", "option", "contract"),
    fr=("Symbole", "symbole de l'option", "symbole OCC", "série", "contrat"),
    fallbacks=("ticker symbol", "security symbol", "instrument", "financial instrument", "security", "titre"),
    help=N_("A ticker, a month of futures such as CGBZ26, or an option in the Bourse's, the OCC's or a broker's form."),
)
