"""The values in the elements of the XML layout."""

import re
from decimal import Decimal
from xml.etree.ElementTree import Element

from tabular.problems import BadFile, quoted
from tabular.wording import Message

_NUMBER = re.compile(r"[-+]?(?:[0-9]{1,15}\.?[0-9]{0,30}|\.[0-9]{1,30})(?:[eE](?:-[0-9]{1,3}|\+?0*1?[0-9]))?")


def text(element: Element, tag: str) -> str:
    return element.findtext(tag, "").strip()


def is_true(element: Element, tag: str) -> bool:
    return text(element, tag).lower() in ("1", "true")


def is_number(word: str) -> bool:
    return bool(_NUMBER.fullmatch(word))


def number(element: Element, tag: str) -> Decimal:
    if not is_number(word := text(element, tag)):
        raise fault(element, tag)
    return Decimal(word)


def amount(element: Element, tag: str) -> Decimal:
    """Read a number that cannot be under zero."""
    if (value := number(element, tag)) < 0:
        raise fault(element, tag)
    return value


def optional(element: Element, tag: str) -> Decimal | None:
    """Read a factor, which is None if it is absent or zero."""
    return amount(element, tag) or None if text(element, tag) else None


def period(element: Element, tag: str) -> str:
    """Read YYYYMM and any day code. A physical's zeros stand for none."""
    word = text(element, tag)
    return word[:6] + (word[6:] if word[6:].strip("0") else "") if word.strip("0") else ""


def fault(element: Element, tag: str) -> BadFile:
    values = {"text": quoted(text(element, tag)), "element": quoted(f"{element.tag}/{tag}")}
    return BadFile.because(Message("The risk file cannot have “{text}” in {element}.", **values))
