"""Dates and times as people write them, in English or French."""

import re
import unicodedata
from datetime import date, time

from tabular.cells import words
from tabular.conventions import DATE_ORDERS
from tabular.problems import BadValue, quoted
from tabular.wording import Message

_MONTH_NAMES = (
    "january jan janvier janv",
    "february feb fevrier fevr fev",
    "march mar mars",
    "april apr avril avr",
    "may mai",
    "june jun juin",
    "july jul juillet juil juill",
    "august aug aout aou",
    "september sep sept septembre",
    "october oct octobre",
    "november nov novembre",
    "december dec decembre",
)
_MONTHS = {name: month for month, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_FILLER = re.compile(r"le|of|the|er|st|nd|rd|th|(mon|tues|wednes|thurs|fri|satur|sun)day|mon|tue|wed|thu|fri|sat|sun")
_FRENCH_DAY = re.compile(r"(lun|mar|mercre|jeu|vendre|same)di|dimanche")
_ZONE = (
    r"(?P<american>[ECMPAN][SD]?T|H[NA]?[ECRPA]|Eastern(?: Time)?)"
    r"|(?P<universal>Z|GMT|UTC)?(?:(?P<hours>[-+][0-9]{1,2}?):?(?P<minutes>[0-9]{2})?)?"
)
#: A time of day, with or without its zone.
CLOCK = (
    r"(?P<hour>[01]?[0-9]|2[0-3])(?::| ?h ?)(?P<minute>[0-5][0-9])(?::[0-5][0-9](?:\.[0-9]+)?)?"
    rf"(?: ?(?P<half>[AP])\.?M\b\.?)?(?: ?\(?(?:{_ZONE})\)?)?"
)
_TIME_OF_DAY = re.compile(rf"(?:T|[,;]? (?:at |à )?){CLOCK}$", re.IGNORECASE)
# Interactive Brokers' 20261123;170500, and OFX's 20261123170500.000[-5:EST].
_STAMP = re.compile(r"([0-9]{8})[;, ]?(?:[01][0-9]|2[0-3])(?:[0-5][0-9]){1,2}(?:\.[0-9]+)?(?: ?\[[^]]*])?")
_NUMERIC = re.compile(r"([0-9]{1,4})([-/. ])([0-9]{1,2})\2([0-9]{1,4})")
_TIME = re.compile(
    r"(?P<hour>[0-9]{1,2}) ?(?:h|[:h] ?(?P<minute>[0-9]{2})(?: ?(?::|min) ?(?P<second>[0-9]{2})"
    r"(?:[.,](?P<fraction>[0-9]{1,6}))?(?: ?s)?)?) ?(?:(?P<half>[ap])\.? ?m\.?)?",
    re.IGNORECASE,
)


def date_readings(text: str) -> dict[str, date]:
    """The date that a text names under each order that can make sense of it. `2006-04-03` is the same under all."""
    text = _without_time(unicodedata.normalize("NFKC", text)).strip()
    if re.fullmatch(r"[0-9]{8}", text):
        day = _date(text[:4], text[4:6], text[6:])
    elif numeric := _NUMERIC.fullmatch(text):
        first, _, second, third = numeric.groups()
        if len(first) == 4:
            day = _date(first, second, third)
        else:
            orders = {"dmy": (third, second, first), "mdy": (third, first, second), "ymd": (first, second, third)}
            return {order: found for order, parts in orders.items() if (found := _date(*parts))}
    else:
        day = _with_month_name(text)
    return dict.fromkeys(DATE_ORDERS, day) if day else {}


def _without_time(text: str) -> str:
    """Strip the time of day from a date.

    A time in a distant zone that may fall on another day in Montréal is left on, so that the text is refused.
    """
    if stamp := _STAMP.fullmatch(text):
        return stamp[1]
    found = _TIME_OF_DAY.search(text)
    if not found:
        return text
    hour = int(found["hour"])
    if found["half"]:
        hour = hour % 12 + 12 * (found["half"] in "pP")
    offset = int(found["hours"] or 0)
    is_distant = (found["universal"] or found["hours"]) and not -8 <= offset <= -3
    is_midnight = not hour and not int(found["minute"])
    if is_distant and not is_midnight and not 5 <= hour - offset < 28:
        return text
    return text[: found.start()]


def _with_month_name(text: str) -> date | None:
    parts = re.findall(r"[0-9]+|[^0-9 ]+", " ".join(words(text)))
    parts = [part for part in parts if not _FILLER.fullmatch(part) and not _FRENCH_DAY.fullmatch(part)]
    months = [_MONTHS[part] for part in parts if part in _MONTHS]
    figures = [part for part in parts if part.isascii() and part.isdigit()]
    if (len(parts), len(months), len(figures)) != (3, 1, 2):
        return None
    year, day = figures if len(figures[0]) == 4 else reversed(figures)
    return _date(year, str(months[0]), day)


def _date(year: str, month: str, day: str) -> date | None:
    if len(year) not in (2, 4) or len(month) > 2 or len(day) > 2:
        return None
    try:
        found = date(full_year(int(year)) if len(year) == 2 else int(year), int(month), int(day))
    except ValueError:
        return None
    return found if 1900 <= found.year < 2200 else None


def full_year(two_digits: int) -> int:
    return two_digits + (2000 if two_digits < 70 else 1900)


def not_a_date(text: str) -> BadValue:
    if re.fullmatch(r"[0-9]{5}([.,]0*)?", text):
        cause = Message("“{text}” looks like a spreadsheet's day number. Format the column as dates.", text=str(text))
        return BadValue(cause)
    return BadValue(Message("“{text}” is not a date. Write it like 2005-12-16.", text=quoted(text)))


def read_time(text: str) -> time:
    if found := _TIME.fullmatch(unicodedata.normalize("NFKC", text)):
        hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
        if found["half"]:
            hour = hour % 12 + 12 * (found["half"] in "pP") if 1 <= hour <= 12 else 24
        if hour < 24 and minute < 60 and second < 60:
            return time(hour, minute, second, int((found["fraction"] or "").ljust(6, "0")))
    raise BadValue(Message("“{text}” is not a time of day. Write it like 14:30:05.", text=quoted(text)))
