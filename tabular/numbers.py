"""Numbers as people write them, in English or French."""

import re
import unicodedata
from decimal import Decimal

from tabular.cells import Stored
from tabular.problems import BadValue, quoted
from tabular.wording import Message

_PLAIN = re.compile(r"-?[0-9]{1,30}(\.([0-9]{1,2}|[0-9]{4,30}))?")
_DOLLARS = re.compile(r"\$ ?CA[DN]?|(?:CA[DN]? ?|C)?\$|CAD", re.IGNORECASE)
_SIGNED = re.compile(r"\((?P<bracketed>[^-+].*)\)|-(?P<leading>.+)|(?P<trailing>[^+].*)-|\+?(?P<positive>.+)")
_SIGNS = str.maketrans("−–—‐‑‒’", "------'")


def _grammar(decimal: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?P<group>[ '{group}])[0-9]{{3}}(?:(?P=group)[0-9]{{3}}){{0,8}}"
    return re.compile(
        rf"(?=[{decimal}]?[0-9])(?P<whole>{grouped}|[0-9]{{0,30}})(?:[{decimal}](?P<fraction>[0-9]{{0,30}}))?"
        r"(?P<exponent>[eE][-+]?[0-9]{1,2})?"
    )


_GRAMMARS = {"point": _grammar(".", ","), "comma": _grammar(",", ".")}


def number_readings(text: str) -> dict[str, Decimal]:
    """The value of a text under each decimal mark that can make sense of it: `1,200` has two, `1,20` one."""
    if isinstance(text, Stored):
        return {} if text.endswith("%") else dict.fromkeys(_GRAMMARS, Decimal(text))
    if plain := _PLAIN.fullmatch(text):
        return {"point": Decimal(text)} if plain[1] else dict.fromkeys(_GRAMMARS, Decimal(text))
    # Compatibility forms would turn 10² into 102.
    if any(letter.isnumeric() and not letter.isdecimal() for letter in text):
        return {}
    bare = _DOLLARS.sub("|", unicodedata.normalize("NFKC", text).translate(_SIGNS), count=1)
    if re.search(r"[0-9][ .,]*\|[ .,]*[0-9]", bare) or "|" in text:
        return {}
    signed = _SIGNED.fullmatch(bare.replace("|", "").strip())
    if not signed:
        return {}
    sign = "" if signed["positive"] else "-"
    digits = signed[signed.lastgroup or 0].strip()
    return {mark: _value(sign, found) for mark, grammar in _GRAMMARS.items() if (found := grammar.fullmatch(digits))}


def _value(sign: str, found: re.Match[str]) -> Decimal:
    whole = found["whole"].replace(found["group"] or " ", "")
    return Decimal(f"{sign}{whole or 0}.{found['fraction'] or ''}{found['exponent'] or ''}")


def without_percent_sign(text: str) -> str:
    bare = re.sub(r"\s*[%％](?=\)?$)", "", text)
    return Stored(bare) if isinstance(text, Stored) else bare


def not_a_number(text: str) -> BadValue:
    if text.endswith("%"):
        return BadValue(Message("“{text}” is a percentage, and a plain number is expected.", text=quoted(text)))
    return BadValue(Message("“{text}” is not a number.", text=quoted(text)))
