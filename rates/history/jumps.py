"""Jumps in the prices of a security whose margin rate does not come from its history, such as a share or a bond."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from rates.securities.models import Split
from rates.volatility.history import LARGEST_JUMP
from tabular.wording import Message

# A share that trades in cents can double on one tick.
PENNY_PRICE, LARGEST_PENNY_JUMP = Decimal(1), Decimal(5)


class DayPrice(NamedTuple):
    day: date
    price: Decimal
    is_trusted: bool = False


@dataclass(frozen=True)
class Jump:
    """A price far from the last trusted one. Prices are in doubt from its day, and are trusted again on `until`."""

    before: DayPrice
    after: DayPrice
    until: date | None = None

    def covers(self, day: date) -> bool:
        return self.after.day <= day < (self.until or date.max)

    def message(self, name: str) -> Message:
        return Message(
            "The price of {name} jumps from {before} to {price} on {day}, which no recorded split explains.",
            name=name,
            before=trimmed(self.before.price),
            price=trimmed(self.after.price),
            day=self.after.day,
        )


def trimmed(figure: Decimal) -> Decimal:
    """Return a figure without trailing zeros, so that it reads alike wherever it was stored."""
    return Decimal(f"{figure.normalize():f}")


def jumps_in(
    prices: Iterable[DayPrice], splits: Sequence[Split], is_confirmed: Callable[[Jump], bool] = lambda jump: False
) -> Iterator[Jump]:
    """Yield the unconfirmed jumps among prices that are in the order of their days.

    A wrong price that is repeated stays in doubt. The doubt ends at a trusted price, or at a jump back.
    """

    def is_far(before: DayPrice, after: DayPrice) -> bool:
        low, high = sorted((before.price, after.price * Split.shares_for_one(splits, before.day, after.day)))
        return high > low and high >= low * (LARGEST_JUMP if high >= PENNY_PRICE else LARGEST_PENNY_JUMP)

    previous, jump = None, None
    for each in prices:
        has_moved = previous is not None and is_far(previous, each)
        if jump:
            if each.is_trusted or (has_moved and not is_far(jump.before, each)):
                yield replace(jump, until=each.day)
                jump = None
        elif previous and has_moved and not each.is_trusted and not is_confirmed(Jump(previous, each)):
            jump = Jump(previous, each)
        previous = each
    if jump:
        yield jump
