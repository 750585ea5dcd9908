"""Pairing where some offsets match equal market values, as those of bonds do, rather than equal quantities.

Whole contracts are settled first, by a mixed-integer programme. What then remains is a transportation problem, which
`least_cost` solves in whole fractions of a dollar.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from decimal import Decimal
from typing import NamedTuple, TypeAlias

from margin.pairing.problem import Problem, Takes
from margin.pairing.solve import least_cost

_SAVING_PLACES = 13
_MOST_DIGITS = 12  # of a capacity, so that it stays exact in a float


class Match(NamedTuple):
    """An offset of any market value on one leg against as much on another. `saving` is for one dollar of each.

    If `pool` is set, the first leg is in contracts, and the matches of that leg and pool together take whole ones.
    """

    first: int
    second: int
    saving: Decimal
    pool: Hashable = None


class ValueProblem(NamedTuple):
    """One account's legs, with the value of one unit of each, and its offsets of both sorts."""

    quantities: Sequence[Decimal]
    values: Sequence[Decimal]
    takes: Sequence[Takes]
    savings: Sequence[Decimal]
    matches: Sequence[Match]


class ValueChoice(NamedTuple):
    times: list[int]  # of each offset in whole contracts
    dollars: list[Decimal]  # of each match
    gap: Decimal


Pool: TypeAlias = tuple[int, Hashable]


def least_cost_by_value(problem: ValueProblem, *, time_limit: float = 60.0) -> ValueChoice:
    """Return the uses that save the most."""
    times: list[int] = []
    contracts: dict[Pool, int] = {}
    gap = Decimal(0)
    if problem.takes or any(match.pool is not None for match in problem.matches):
        # Most books never need HiGHS, and loading it is a noticeable part of a short command.
        from margin.pairing.mixed import whole_contracts

        times, contracts, gap = whole_contracts(problem, time_limit)
    left = list(problem.quantities)
    for takes, count in zip(problem.takes, times, strict=True):
        for leg, amount in takes:
            left[leg] -= amount * count
    while True:
        dollars, unfilled, further_gap = _transport(problem, left, contracts, time_limit)
        if unfilled is None:
            return ValueChoice(times, dollars, gap + further_gap)
        # In floats, bonds a hair short of a contract's value passed for enough.
        contracts[unfilled] -= 1


def _transport(
    problem: ValueProblem, left: Sequence[Decimal], contracts: dict[Pool, int], time_limit: float
) -> tuple[list[Decimal], Pool | None, Decimal]:
    """Return the dollars of each match, a pool whose contracts they do not fill if there is one, and the gap."""
    room: dict[Pool, Decimal] = {}
    ends = [((match.first, match.pool), (match.second, None)) for match in problem.matches]
    for leg, pool in dict.fromkeys(end for pair in ends for end in pair):
        room[leg, pool] = problem.values[leg] * (left[leg] if pool is None else contracts[leg, pool])
    step = _step(list(room.values()))
    capacities = {end: int(dollars / step) for end, dollars in room.items()}
    places = {end: place for place, end in enumerate(room)}
    savings = [int(match.saving.scaleb(_SAVING_PLACES).to_integral_value()) for match in problem.matches]
    # Filling a contract outweighs whatever chain of other matches it displaces.
    bonus = (max(savings) + 1) * len(room)
    savings = [
        saving + bonus * (match.pool is not None) for saving, match in zip(savings, problem.matches, strict=True)
    ]
    takes = [((places[first], 1), (places[second], 1)) for first, second in ends]
    (choice,) = least_cost([Problem(list(capacities.values()), takes, savings)], time_limit=time_limit)

    dollars, filled = [Decimal(0)] * len(ends), defaultdict[Pool, int](int)
    for match, count in choice.uses:
        dollars[match] = count * step
        filled[ends[match][0]] += count
    unfilled = next((pool for pool in contracts if filled[pool] < capacities[pool]), None)
    return dollars, unfilled, (choice.gap * step).scaleb(-_SAVING_PLACES)


def _step(amounts: Sequence[Decimal]) -> Decimal:
    """Return the largest power of ten that divides every amount, unless the largest would then have too many digits."""
    finest = min((int(amount.normalize().as_tuple().exponent) for amount in amounts if amount), default=0)
    return Decimal(1).scaleb(max(finest, min(max(amounts).adjusted() + 1 - _MOST_DIGITS, -2)))
