"""Calendar months and years, as the articles count them."""

from calendar import monthrange
from datetime import date
from decimal import Decimal
from functools import lru_cache


@lru_cache(maxsize=1024)
def months_after(day: date, months: int | Decimal) -> date:
    """Return the same day of a later month, or that month's last day if it is shorter.

    Nine months from 31 May end on the last day of February.
    """
    year, month = divmod(day.year * 12 + day.month - 1 + int(months), 12)
    if year > date.max.year:
        return date.max
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))


def years_after(day: date, years: int | Decimal) -> date:
    return months_after(day, years * 12)
