"""Sharing an account's underlying among the options that it could hedge, in whole contracts."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from math import gcd, lcm
from typing import NamedTuple

# Bounds the search when an account mixes many trading units that share no divisor.
_MOST_TRIALS = 20_000


class Use(NamedTuple):
    """One way to hedge with the underlying.

    It can be used `times` times; each takes `units` and relieves `gain` contracts.
    """

    units: Decimal
    gain: Decimal
    times: int


def allocate(available: Decimal, uses: Sequence[Use]) -> list[int]:
    """Return how many times to apply each hedge, so as to relieve the most contracts. A tie goes to the earlier one."""
    if sum(use.units * use.times for use in uses) <= available:
        return [use.times for use in uses]
    scale = lcm(*(Fraction(use.units).denominator for use in uses))
    step = gcd(*(int(use.units * scale) for use in uses))
    order = sorted(range(len(uses)), key=lambda place: -Fraction(uses[place].gain) / Fraction(uses[place].units))
    ranked = [(int(uses[place].units * scale) // step, uses[place].gain, uses[place].times) for place in order]
    largest = max(size for size, _, _ in ranked)
    # A best whole choice lies within twice the largest size of the greedy one; with one size, it is the greedy one.
    reach = 0 if largest == 1 else min(2 * largest + 1, int(_MOST_TRIALS ** (1 / max(len(uses) - 1, 1))) - 1)
    _, counts = _best(int(available * scale) // step, ranked, reach)
    return [count for _, count in sorted(zip(order, counts, strict=True))]


def _best(room: int, ranked: Sequence[tuple[int, Decimal, int]], reach: int) -> tuple[Decimal, list[int]]:
    (size, gain, count), rest = ranked[0], ranked[1:]
    most = min(count, room // size)
    if not rest:
        return gain * most, [most]
    choices = []
    for taken in range(most, max(most - reach, 0) - 1, -1):
        later_gain, later = _best(room - taken * size, rest, reach)
        choices.append((gain * taken + later_gain, [taken, *later]))
    return max(choices, key=lambda choice: choice[0])
