"""What a position gains or loses when prices move. A day's capital and a stress test both count it this way."""

from decimal import Decimal, localcontext
from typing import NamedTuple

from margin.rules.account import Position, is_covered
from margin.rules.instruments import (
    Commitment,
    Forward,
    Future,
    FutureOption,
    Holding,
    Instrument,
    Option,
    Underlying,
    Warrant,
)
from margin.rules.results import EXACT, ZERO

_ONE = Decimal(1)


class Mark(NamedTuple):
    """The least and the most that one unit or contract is worth. They are equal if it has a price; None is no bound.

    They are in Canadian dollars, except for futures: only their change is converted, at `rate`, since it settles daily.
    """

    low: Decimal | None
    high: Decimal | None
    rate: Decimal = _ONE

    @property
    def is_priced(self) -> bool:
        return self.low is not None and self.low == self.high


UNKNOWN = Mark(None, None)


def moves_capital(position: Position) -> bool:
    """Tell whether a position's gain counts. Covered options, commitments and non-allowable assets are left out."""
    held = position.instrument
    is_non_allowable = isinstance(held, Holding) and held.non_allowable
    return not (is_non_allowable or isinstance(held, Commitment) or is_covered(position))


def mark_of(held: Instrument) -> Mark:
    with localcontext(EXACT):
        if isinstance(held, Future):
            rate = _worth(held.against or held.underlying.currency)
            if held.price is None or rate is None:
                return UNKNOWN
            return Mark(held.price * held.unit, held.price * held.unit, rate)
        if isinstance(held, Forward):
            bought, paid = _worth(held.underlying), _worth(held.against)
            if bought is None or paid is None:
                return UNKNOWN
            value = bought - (held.price or ZERO) * paid
            return Mark(value, value)
        if isinstance(held, Option | FutureOption | Warrant):
            return _of_right(held)
        worth = _worth(held.underlying)
        return Mark(worth or ZERO, worth)


def marks_of(old: Instrument, new: Instrument) -> tuple[Mark, Mark]:
    """Mark an instrument before and after a move. A forward with no rate on record is taken as struck at spot."""
    if isinstance(old, Forward) and isinstance(new, Forward) and old.price is None:
        bought, paid = _worth(old.underlying), _worth(old.against)
        if bought is None or not paid:
            return UNKNOWN, UNKNOWN
        after = _worth(new.underlying), _worth(new.against)
        if after[0] is None or after[1] is None:
            return UNKNOWN, UNKNOWN
        with localcontext(EXACT):
            value = after[0] - bought * after[1] / paid
        return Mark(ZERO, ZERO), Mark(value, value)
    return mark_of(old), mark_of(new)


def _of_right(held: Option | FutureOption | Warrant) -> Mark:
    """Mark an option or a warrant. With no price, a call is worth at most its underlying, and a put its strike."""
    against = held.future.against if isinstance(held, FutureOption) else None
    if (rate := _worth(against or held.underlying.currency)) is None:
        return Mark(ZERO, None)
    if held.price is not None:
        value = held.price * rate * (_ONE if isinstance(held, Warrant) else held.unit)
        return Mark(value, value)
    most = _spot(held) if isinstance(held, Warrant) or held.is_call else held.strike
    return Mark(ZERO, most * held.unit * rate if most and most > 0 else None)


def price_at_expiry(held: Option | FutureOption | Warrant) -> Decimal | None:
    """Return the in-the-money amount, in the unit of the instrument's price."""
    if (spot := _spot(held)) is None:
        return None
    if isinstance(held, Warrant):
        return max(spot - held.strike, ZERO) * held.unit
    return max(spot - held.strike if held.is_call else held.strike - spot, ZERO)


def greatest_gain(quantity: Decimal, before: Mark, after: Mark) -> Decimal | None:
    """Return the most that a position can have gained, or None if that has no bound.

    If both marks are priced, it is the gain itself. A loss is negative.
    """
    start, end = (before.low, after.high) if quantity > 0 else (before.high, after.low)
    if start is None or end is None:
        return None
    with localcontext(EXACT):
        return quantity * (end - start) * after.rate


def _spot(held: Option | FutureOption | Warrant) -> Decimal | None:
    return held.future.price if isinstance(held, FutureOption) else held.underlying.price


def _worth(underlying: Underlying | None) -> Decimal | None:
    """Return one unit's value in Canadian dollars. An underlying of None is the dollar itself."""
    if underlying is None:
        return _ONE
    rate = _worth(underlying.currency)
    return None if underlying.price is None or rate is None else underlying.price * rate
