"""Which series a column stands for, and how it is quoted."""

import re
import unicodedata
from dataclasses import dataclass
from enum import Enum, auto

from tabular.cells import fold
from tabular.problems import BadFile
from tabular.wording import Message

VALET, FRED, ECB, TABLE = "valet", "fred", "ecb", "table"

_PAIR = re.compile(r"(?:FX)?([A-Z]{3})[/_ -]?CAD(?:=X)?|([A-Z]{3}) ?\((?:CAD|\$|\$ ?CA)\)")
_RECIPROCAL = re.compile(r"(?:FX)?CAD[/_ -]?[A-Z]{3}(?:=X)?")
_LEGACY_IDS = {"IEXE0101": "USD", "EUROCAE01": "EUR"}
_FRED_ID = re.compile(r"DEX(?:US(?P<dollars>[A-Z]{2})|(?P<units>[A-Z]{2})US)")
_FRED_COUNTRIES = {
    "AL": "AUD", "BZ": "BRL", "CA": "CAD", "CH": "CNY", "DN": "DKK", "EU": "EUR", "HK": "HKD", "IN": "INR",
    "JP": "JPY", "KO": "KRW", "MA": "MYR", "MX": "MXN", "NO": "NOK", "NZ": "NZD", "SD": "SEK", "SF": "ZAR",
    "SI": "SGD", "SL": "LKR", "SZ": "CHF", "TA": "TWD", "TH": "THB", "UK": "GBP",
}  # fmt: skip


class Quoted(Enum):
    IN_DOLLARS = auto()
    IN_BASE = auto()  # the base currency per unit
    PER_BASE = auto()  # units per one of the base currency


@dataclass(frozen=True, slots=True)
class Heading:
    name: str
    symbol: str
    quoted: Quoted = Quoted.IN_DOLLARS


@dataclass(frozen=True, slots=True)
class Layout:
    """What a file's columns stand for.

    `base` is the column that gives Canadian dollars per unit of the currency through which others are crossed.
    """

    source: str
    headings: list[Heading]
    base: str | None = None


def symbol_of(name: str) -> str:
    """Return the symbol that a header stands for: `usd`, `USD/CAD` and `FXUSDCAD` are all USD."""
    symbol = unicodedata.normalize("NFKC", name).strip().upper()
    if pair := _PAIR.fullmatch(symbol):
        return pair[1] or pair[2]
    return _LEGACY_IDS.get(symbol, symbol)


def layout_of(names: list[str], *, trailing_delimiter: bool, dollar_is_one: bool) -> Layout:
    """Work out a file's layout from its headers, less the date's. `dollar_is_one` says that a CAD column is all 1."""
    symbols = {name: symbol_of(name) for name in names if fold(name)}
    if any(_FRED_ID.fullmatch(symbol) for symbol in symbols.values()):
        return _fred(symbols)
    dollar = next((name for name, symbol in symbols.items() if symbol == "CAD"), None)
    others = {name: symbol for name, symbol in symbols.items() if name != dollar and not _RECIPROCAL.fullmatch(symbol)}
    if dollar is None or dollar_is_one:
        if symbols and not others:
            raise _not_in_dollars(names[0])
        return Layout(TABLE, [Heading(name, symbol) for name, symbol in others.items()])
    if "EUR" in others.values() or not (trailing_delimiter or "USD" in others.values()):
        raise _not_in_dollars(dollar)
    crossed = [Heading(name, symbol, Quoted.PER_BASE) for name, symbol in others.items()]
    return Layout(ECB, [Heading(dollar, "EUR"), *crossed], base=dollar)


def _fred(symbols: dict[str, str]) -> Layout:
    base = next((name for name, symbol in symbols.items() if symbol == "DEXCAUS"), None)
    if base is None:
        raise BadFile.because(
            Message(
                "FRED quotes these rates against the US dollar. Add the series DEXCAUS so that they can be crossed."
            )
        )
    headings = [Heading(base, "USD")]
    for name, symbol in symbols.items():
        found = _FRED_ID.fullmatch(symbol)
        if name != base and found and (code := _FRED_COUNTRIES.get(found["dollars"] or found["units"])):
            headings.append(Heading(name, code, Quoted.IN_BASE if found["dollars"] else Quoted.PER_BASE))
    return Layout(FRED, headings, base)


def _not_in_dollars(name: str) -> BadFile:
    return BadFile.because(
        Message(
            "The column {name} suggests inverted quotes. Give Canadian dollars per unit, under headers such as USD.",
            name=name,
        )
    )
