"""What is asked of the solver, and what it answers."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple, TypeAlias

#: What one use of an offset takes: ``(leg, amount)`` for each of its legs, a leg being an index into the capacities.
Takes: TypeAlias = tuple[tuple[int, int], ...]


class Problem(NamedTuple):
    """One account's legs and candidate offsets. ``takes[i]`` and ``savings[i]`` describe one use of offset ``i``."""

    capacities: Sequence[int]
    takes: Sequence[Takes]
    savings: Sequence[Decimal] | Sequence[int]


class Choice(NamedTuple):
    """The solver's answer. ``uses`` lists ``(offset, times)``, in the order of the offsets.

    ``gap`` is the most that another pairing could save beyond this one.
    """

    uses: tuple[tuple[int, int], ...]
    gap: Decimal = Decimal(0)
