"""Many small problems at once, by a primal simplex that never leaves the whole numbers.

Where the pivot is not 1, the step is taken on a Gomory cut of the pivot row, whose pivot is (R. D. Young's primal
method). Every tableau is thus a valid pairing, and one with no positive reduced saving is the proven best, with no
tolerance anywhere. The method can stall, so a problem has a budget of steps, after which it is left unsettled.

No step looks at another problem or at the padding, so a choice does not depend on its batch.
"""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np
from numpy.typing import NDArray

from margin.pairing.batch import Batch, Indices, Wholes, starts
from margin.pairing.problem import Choice

MOST_LEGS = 64
MOST_OFFSETS = 2**9

# Within these bounds a step cannot overflow. A reduced saving sums at most MOST_OFFSETS savings times coefficients.
_LARGEST_COEFFICIENT = 2**10
_LARGEST_VALUE = 2**50
_LARGEST_SAVING = 2**43

_SLACK = -1
_NEVER = np.iinfo(np.int64).max


@dataclass
class _Tableaux:
    """The simplex tableaux of many problems, indexed by problem, row (basic variable) and column (variable at zero)."""

    problems: Indices
    steps_left: Indices
    coefficients: NDArray[np.int32]
    values: Indices
    savings: Wholes
    row_offsets: Indices
    column_offsets: Indices

    @classmethod
    def of(cls, batch: Batch) -> Self:
        count, height, width = len(batch.leg_counts), batch.leg_counts.max(), batch.offset_counts.max()
        leg_problems, rows = _places(batch.leg_counts)
        offset_problems, columns = _places(batch.offset_counts)
        coefficients = np.zeros((count, height, width), np.int32)
        entries = leg_problems[batch.entry_legs], rows[batch.entry_legs], columns[batch.entry_offsets]
        # An offset that saves nothing becomes padding: an empty column, which never enters.
        saves = (batch.savings > 0)[batch.entry_offsets]
        coefficients[entries] = np.minimum(batch.entry_amounts, _LARGEST_COEFFICIENT + 1) * saves
        values = np.zeros((count, height), np.int64)
        values[leg_problems, rows] = np.minimum(batch.capacities, _LARGEST_VALUE + 1)
        savings = np.zeros((count, width), np.int64 if batch.savings.max() < _LARGEST_SAVING else object)
        savings[offset_problems, columns] = np.maximum(batch.savings, 0)
        row_offsets, column_offsets = np.full((count, height), _SLACK), np.tile(np.arange(width), (count, 1))
        steps = 4 * batch.leg_counts + 16
        return cls(np.arange(count), steps, coefficients, values, savings, row_offsets, column_offsets)

    def keep(self, wanted: NDArray[np.bool_]) -> None:
        if not wanted.all():
            for field in fields(self):
                setattr(self, field.name, getattr(self, field.name)[wanted])

    def within_bounds(self) -> NDArray[np.bool_]:
        within: NDArray[np.bool_] = (
            (self.steps_left > 0)
            & (np.abs(self.coefficients).max(axis=(1, 2)) <= _LARGEST_COEFFICIENT)
            & (self.values.max(axis=1) <= _LARGEST_VALUE)
        )
        return within

    def step(self) -> None:
        """Use the column that saves the most, as many times as the rows allow."""
        each = np.arange(len(self.problems))
        entering = self.savings.argmax(axis=1)
        column = self.coefficients[each, :, entering]
        # Among the rows that allow the fewest uses, prefer one that needs no cut.
        ranks = 2 * (self.values // np.maximum(column, 1)) + (column > 1)
        leaving = np.where(column > 0, ranks, _NEVER).argmin(axis=1)
        pivots = column[each, leaving]
        row = self.coefficients[each, leaving]
        times = self.values[each, leaving] // pivots
        if (cut := pivots > 1).any():
            row //= pivots[:, None]
            self._add_row(row * cut[:, None], times * cut)
            leaving[cut] = self.values.shape[1] - 1
            column = self.coefficients[each, :, entering]
        column[each, leaving] = 0
        # The entering column changes sign, as it now stands for the variable that leaves: c - 2c.
        row[each, entering] = 2
        self.coefficients -= column[:, :, None] * row[:, None, :]
        self.values -= column * times[:, None]
        self.savings -= self.savings[each, entering][:, None] * row
        entered = self.column_offsets[each, entering]
        self.column_offsets[each, entering] = self.row_offsets[each, leaving]
        self.row_offsets[each, leaving] = entered
        self.steps_left -= 1

    def _add_row(self, coefficients: NDArray[np.int32], values: Indices) -> None:
        self.coefficients = np.concatenate([self.coefficients, coefficients[:, None, :]], axis=1)
        self.values = np.column_stack([self.values, values])
        self.row_offsets = np.column_stack([self.row_offsets, np.full(len(values), _SLACK)])


def settle(batch: Batch) -> list[Choice | None]:
    """Return the proven best choice for each problem, or None for a problem that this method could not finish."""
    tableaux = _Tableaux.of(batch)
    times = np.zeros(tableaux.savings.shape, np.int64)
    settled = np.zeros(len(times), bool)
    while len(tableaux.problems):
        within = tableaux.within_bounds()
        best = within & (tableaux.savings.max(axis=1) <= 0)
        settled[tableaux.problems[best]] = True
        done, rows = np.nonzero(best[:, None] & (tableaux.row_offsets != _SLACK))
        times[tableaux.problems[done], tableaux.row_offsets[done, rows]] = tableaux.values[done, rows]
        tableaux.keep(within & ~best)
        tableaux.step()
    problems, offsets = np.nonzero(times)
    uses = tuple(zip(offsets.tolist(), times[problems, offsets].tolist(), strict=True))
    ends = np.cumsum(np.bincount(problems, minlength=len(times))).tolist()
    return [
        Choice(uses[start:end]) if proven else None
        for start, end, proven in zip([0, *ends], ends, settled.tolist(), strict=False)
    ]


def _places(counts: Indices) -> tuple[Indices, Indices]:
    """Return, for each leg or offset of a batch, the problem that it belongs to and its number within that problem."""
    problems = np.repeat(np.arange(len(counts)), counts)
    return problems, np.arange(len(problems)) - starts(counts)[problems]
