"""One pairing problem in the form that HiGHS takes.

HiGHS works in floats, so each pairing that it gives is checked and valued again in whole numbers.
"""

from dataclasses import dataclass
from time import monotonic
from typing import Any, Self, TypeAlias

import highspy
import numpy as np
from numpy.typing import NDArray

from margin.pairing.batch import Batch, Indices, Wholes, starts

Floats: TypeAlias = NDArray[np.float64]
#: How many times each offset is used, by its number. Unused offsets are left out.
Pairing: TypeAlias = dict[int, int]

#: HiGHS's tolerances are absolute, so savings are scaled until the largest is about this.
_COST_SCALE = 2**24
#: The smallest scaled saving that counts. It exceeds HiGHS's own tolerance, so that no offset is added twice.
TOLERANCE = 2e-7


@dataclass(frozen=True)
class Programme:
    """A pairing problem as arrays, with a row for each offset. Shorter rows are padded with amounts of zero."""

    legs: Indices
    amounts: Wholes
    savings: Wholes
    costs: Floats
    #: The saving that a cost of 1 stands for.
    cost_unit: int
    #: Every pairing saves a multiple of this.
    grain: int
    deadline: float

    @classmethod
    def of(cls, batch: Batch, time_limit: float) -> Self:
        counts = np.bincount(batch.entry_offsets)
        places = batch.entry_offsets, np.arange(len(batch.entry_offsets)) - starts(counts)[batch.entry_offsets]
        legs = np.zeros((len(counts), counts.max()), np.int64)
        amounts = np.zeros(legs.shape, batch.entry_amounts.dtype)
        legs[places], amounts[places] = batch.entry_legs, batch.entry_amounts
        fits = (amounts <= batch.capacities[legs]).all(axis=1)
        savings = np.where(fits, np.maximum(batch.savings, 0), 0)
        grain = int(np.gcd.reduce(savings)) or 1
        unit = grain << (int(savings.max()) // grain // _COST_SCALE).bit_length()
        costs = (savings / unit).astype(float)
        return cls(legs, amounts, savings, costs, unit, grain, monotonic() + time_limit)

    @property
    def time_left(self) -> float:
        return max(self.deadline - monotonic(), 0)

    def saving(self, pairing: Pairing) -> int:
        return sum(int(self.savings[offset]) * times for offset, times in pairing.items())

    def takes(self, offset: int) -> list[tuple[int, int]]:
        entries = zip(self.legs[offset].tolist(), self.amounts[offset].tolist(), strict=True)
        return [(leg, amount) for leg, amount in entries if amount]

    def fit(self, wanted: Pairing, capacities: list[int]) -> tuple[Pairing, list[int]]:
        """Cut the ``wanted`` uses down to what the legs hold. Return those uses, and the quantity left in each leg."""
        pairing, left = {}, list(capacities)
        for offset, most in wanted.items():
            takes = self.takes(offset)
            if (times := min(most, *(left[leg] // amount for leg, amount in takes))) > 0:
                pairing[offset] = times
                for leg, amount in takes:
                    left[leg] -= amount * times
        return pairing, left

    def reduced_costs(self, prices: Floats) -> Floats:
        """What each offset saves beyond the price of the legs that it takes."""
        reduced: Floats = self.costs - np.einsum("ij,ij->i", prices[self.legs], self.amounts.astype(float))
        return reduced


class Model:
    """A HiGHS model over some of a programme's offsets."""

    def __init__(self, programme: Programme, capacities: Floats, **options: float | str) -> None:
        self.programme = programme
        self.offsets: Indices = np.empty(0, np.int64)
        self.highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        for option, value in {"output_flag": False, **options}.items():
            self.highs.setOptionValue(option, value)
        self.highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
        count, nothing = len(capacities), np.empty(0, np.int32)
        self.highs.addRows(count, np.full(count, -np.inf), capacities, 0, nothing, nothing, np.empty(0))

    def add(self, offsets: Indices) -> None:
        count, amounts = len(offsets), self.programme.amounts[offsets].astype(float)
        taken = amounts > 0
        self.highs.addCols(
            count,
            self.programme.costs[offsets],
            np.zeros(count),
            np.full(count, np.inf),
            taken.sum(),
            starts(taken.sum(axis=1)).astype(np.int32),
            self.programme.legs[offsets][taken].astype(np.int32),
            amounts[taken],
        )
        self.offsets = np.concatenate([self.offsets, offsets])

    def run(self) -> bool:
        """Solve in the time that is left, and say whether the optimum was reached."""
        self.highs.setOptionValue("time_limit", self.highs.getRunTime() + self.programme.time_left)
        self.highs.run()
        return bool(self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)

    def times(self) -> dict[int, float]:
        values = self.highs.getSolution().col_value
        return {offset: value for offset, value in zip(self.offsets.tolist(), values, strict=False) if value > 0}
