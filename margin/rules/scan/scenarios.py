"""The price and volatility moves that SPAN and TIMS try."""

from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from margin.rules.scan.assumptions import Method


class Scenario(NamedTuple):
    #: The move in the underlying's price, in margin intervals.
    price_move: Fraction
    #: The move in volatility, in volatility ranges: 1, 0 or -1.
    volatility_move: int = 0

    @property
    def extreme(self) -> bool:
        return abs(self.price_move) > 1

    def times(self, amount: Decimal) -> Decimal:
        return amount * self.price_move.numerator / self.price_move.denominator


SCENARIOS = {
    Method.SPAN: (
        *(Scenario(Fraction(thirds, 3), volatility) for thirds in (0, 1, -1, 2, -2, 3, -3) for volatility in (1, -1)),
        Scenario(Fraction(2)),
        Scenario(Fraction(-2)),
    ),
    Method.TIMS: tuple(Scenario(Fraction(fifths, 5)) for fifths in range(-5, 6) if fifths),
}


def scenarios_of(method: Method, extreme_multiple: Decimal) -> tuple[Scenario, ...]:
    """Return a method's scenarios, with the extreme ones at this many margin intervals."""
    stretch = Fraction(extreme_multiple) / 2
    return tuple(Scenario(each.price_move * stretch) if each.extreme else each for each in SCENARIOS[method])
