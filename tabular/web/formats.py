"""Figures, dates and stored messages in the reader's language. Halves round up; what is missing shows as a dash."""

import datetime
from decimal import ROUND_HALF_UP, Context, Decimal, localcontext
from typing import Any, TypeAlias

from babel.dates import format_date
from babel.numbers import format_decimal
from django.utils import timezone
from django.utils.translation import get_language, gettext

from tabular.wording import Message, Money, Percent

MISSING = "—"
Figure: TypeAlias = Decimal | int | float | str | None

_ARITHMETIC = Context(prec=60, rounding=ROUND_HALF_UP)
_MOST_PLACES = 8


def _in_french() -> bool:
    return (get_language() or "en").startswith("fr")


def _locale() -> str:
    return "fr_CA" if _in_french() else "en_CA"


def _places_needed(value: Decimal) -> int:
    return min(len(f"{value:f}".partition(".")[2].rstrip("0")), _MOST_PLACES)


def _figure(value: Figure, places: int | None, least_places: int, english: str, french: str) -> str:
    if value is None or value == "":
        return MISSING
    exact = Decimal(str(value))
    if places is None:
        places = max(_places_needed(exact), least_places)
    with localcontext(_ARITHMETIC):
        rounded = exact.quantize(Decimal(1).scaleb(-places))
        digits = format_decimal(abs(rounded), f"#,##0.{'0' * places}".rstrip("."), locale=_locale())
    return ("−" if rounded < 0 else "") + (french if _in_french() else english).format(digits)


def number(value: Figure, places: int | None = None) -> str:
    """Format a number with as many decimals as it needs, unless `places` is given."""
    return _figure(value, places, 0, "{}", "{}")


def price(value: Figure) -> str:
    """A quotation: two decimals at least, and no sign of its unit."""
    return _figure(value, None, 2, "{}", "{}")


def cents(value: Figure) -> str:
    """A quotation in cents, as a currency option's."""
    return _figure(value, None, 2, "{}\N{NO-BREAK SPACE}¢", "{}\N{NO-BREAK SPACE}¢")


def money(value: Figure, places: int | None = 2) -> str:
    return _figure(value, places, 2, "${}", "{}\N{NO-BREAK SPACE}$")


def signed(amount: Decimal | None) -> str:
    """A change in dollars: a rise has its sign too."""
    return f"+{money(amount)}" if amount and amount > 0 else money(amount)


def percent(value: Figure, places: int | None = None) -> str:
    """A figure that is already in per cent: 3 is 3.00%."""
    return _figure(value, places, 2, "{}%", "{}\N{NO-BREAK SPACE}%")


def day(value: datetime.date | str | None) -> str:
    if not value:
        return MISSING
    if isinstance(value, str):
        value = datetime.date.fromisoformat(value)
    elif isinstance(value, datetime.datetime):
        value = timezone.localdate(value)
    text = format_date(value, "medium", locale=_locale())
    return f"1er{text[1:]}" if value.day == 1 and _in_french() else text


def moment(value: datetime.datetime | None) -> str:
    """Format a date and time in the desk's time zone."""
    if not value:
        return MISSING
    local = timezone.localtime(value)
    return f"{day(local)}, {hour(local.time())}"


def hour(value: datetime.time) -> str:
    separator = "\N{NO-BREAK SPACE}h\N{NO-BREAK SPACE}" if _in_french() else ":"
    return f"{value:%H}{separator}{value:%M}"


def worded(message: Message | dict[str, Any] | str | None) -> str:
    """Word a message, its stored form, or a label marked with `N_`, in the reader's language."""
    if not message:
        return ""
    if isinstance(message, dict):
        message = Message.from_json(message)
    return message.text(gettext, shown) if isinstance(message, Message) else gettext(message)


def shown(value: Any) -> str:
    """Format any value by its type. Nothing is rounded to the cent, since it may be a term of some arithmetic."""
    match value:
        case None:
            return MISSING
        case bool():
            return gettext("Yes") if value else gettext("No")
        case Money():
            return money(value, None)
        case Percent():
            return percent(value)
        case Decimal() | int():
            return number(value)
        case datetime.datetime():
            return moment(value)
        case datetime.date():
            return day(value)
        case Message():
            return worded(value)
    return str(value)
