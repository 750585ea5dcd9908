"""Many pairing problems laid out as flat arrays of whole numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import MAX_PREC, Context, Decimal, localcontext
from itertools import chain
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from margin.pairing.problem import Problem

Indices: TypeAlias = NDArray[np.int64]
#: An array of 64-bit integers, or of Python integers when a value would not fit in 64 bits.
Wholes: TypeAlias = NDArray[Any]

EXACT = Context(prec=MAX_PREC)


@dataclass(frozen=True)
class Batch:
    """Several problems, with their legs and offsets numbered from first to last.

    An *entry* is one leg of one offset.
    """

    leg_counts: Indices
    offset_counts: Indices
    capacities: Wholes
    #: Each offset's saving, in units of ``10 ** exponent``.
    savings: Wholes
    exponent: int
    entry_offsets: Indices
    entry_legs: Indices
    entry_amounts: Wholes

    @classmethod
    def of(cls, problems: Sequence[Problem]) -> Self:
        capacities, takes, savings = zip(*problems, strict=True)
        leg_counts, offset_counts = _lengths(capacities), _lengths(takes)
        offsets = list(chain.from_iterable(takes))
        entries = _wholes(list(chain.from_iterable(chain.from_iterable(offsets))))
        entry_offsets = np.repeat(np.arange(len(offsets)), _lengths(offsets))
        legs = entries[::2].astype(np.int64) + np.repeat(starts(leg_counts), offset_counts)[entry_offsets]
        room, amounts = _in_lots(_wholes(list(chain.from_iterable(capacities))), legs, entries[1::2])
        whole_savings, exponent = _whole_savings(list(chain.from_iterable(savings)))
        return cls(leg_counts, offset_counts, room, whole_savings, exponent, entry_offsets, legs, amounts)


def starts(counts: Indices) -> Indices:
    """Where each run begins, when runs of these lengths are laid end to end."""
    return np.cumsum(counts) - counts


def _lengths(items: Sequence[Sequence[object]]) -> Indices:
    return np.fromiter(map(len, items), np.int64, len(items))


def _wholes(values: list[int]) -> Wholes:
    try:
        return np.fromiter(values, np.int64, len(values))
    except OverflowError:
        return np.array(values, object)


def _in_lots(capacities: Wholes, legs: Indices, amounts: Wholes) -> tuple[Wholes, Wholes]:
    """Count each leg in the largest lot that divides all that is taken from it: $25,000 becomes 2 lots of 10,000."""
    if amounts.max() == 1:
        return capacities, amounts
    lots = np.zeros(len(capacities), amounts.dtype)
    np.gcd.at(lots, legs, amounts)
    lots = np.maximum(lots, 1)
    return capacities // lots, amounts // lots[legs]


def _whole_savings(savings: list[Any]) -> tuple[Wholes, int]:
    with localcontext(EXACT):
        total = sum(savings)
        if isinstance(total, int):
            return _wholes(savings), 0
        # An exact sum has as many decimal places as the finest of its terms.
        exponent: int = total.as_tuple().exponent
        scale = Decimal(10**-exponent)
        return _wholes([int(saving * scale) for saving in savings]), exponent
