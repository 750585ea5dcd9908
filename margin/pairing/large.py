"""Solve one pairing problem of any size with HiGHS.

Fractions of contracts are allowed first. The whole-number search then covers only what that leaves in doubt.
"""

from collections import Counter
from decimal import Decimal
from math import floor, isfinite

import highspy
import numpy as np

from margin.pairing.batch import EXACT, Batch, Indices
from margin.pairing.problem import Choice
from margin.pairing.programme import TOLERANCE, Model, Pairing, Programme
from margin.pairing.relaxation import Relaxation, relax

#: Floats cannot tell whole from fractional among very large quantities. The search covers this many uses of each
#: offset below the relaxation's answer, and any number above it.
_REACH = 2**16
#: The relative error allowed for in a bound that was summed in floats.
_ROUNDING = 1e-14
_EXACT_SEARCH = {"mip_rel_gap": 0.0, "mip_abs_gap": 0.0, "mip_feasibility_tolerance": 1e-7}


def search(batch: Batch, time_limit: float) -> Choice:
    programme = Programme.of(batch, time_limit)
    bulk, capacities = _bulk(programme, batch.capacities.tolist())
    pairing, gap = _best(programme, capacities)
    uses = Counter(bulk) + Counter(pairing)
    return Choice(tuple(sorted(uses.items())), Decimal(gap).scaleb(batch.exponent, EXACT))


def _bulk(programme: Programme, capacities: list[int]) -> tuple[Pairing, list[int]]:
    """Fix most uses of the offsets in very large positions, so that what remains is small enough to search.

    Return the fixed uses, and the quantity left in each leg.
    """
    bulk: Counter[int] = Counter()
    largest = max(capacities)
    while largest > 4 * _REACH:
        scale = max(1, largest >> 24)
        relaxed = relax(programme, np.minimum(np.array(capacities, float) / scale, 2.0**40))
        if not relaxed.optimal:
            break
        reach = max(_REACH, scale)
        wanted = {offset: floor(times * scale) - reach for offset, times in relaxed.times.items()}
        pairing, capacities = programme.fit(wanted, capacities)
        bulk.update(pairing)
        largest = scale * 2**8 if scale > _REACH else 0
    return bulk, capacities


def _best(programme: Programme, capacities: list[int]) -> tuple[Pairing, int]:
    """Return the best pairing found, and the most that any other pairing could save beyond it."""
    relaxed = relax(programme, np.array(capacities, float))
    ceiling = _ceiling(programme, relaxed.bound)
    best = _rounded(programme, relaxed, capacities)
    if programme.saving(best) < ceiling and programme.time_left:
        best, _ = _improve(programme, capacities, relaxed.offsets, best)
    if programme.saving(best) < ceiling and programme.time_left:
        # An offset whose reduced cost alone uses up the distance to the bound is in no better pairing.
        distance = relaxed.bound * (1 + _ROUNDING) - programme.saving(best) / programme.cost_unit
        promising = np.flatnonzero((relaxed.reduced_costs >= -distance - TOLERANCE) & (programme.costs > 0))
        best, bound = _improve(programme, capacities, promising, best)
        ceiling = ceiling if bound is None else min(ceiling, bound)
    return best, max(ceiling - programme.saving(best), 0)


def _ceiling(programme: Programme, bound: float) -> int:
    """Turn a bound from HiGHS, in scaled floats, into the greatest exact saving that a pairing can have."""
    return floor((bound * (1 + _ROUNDING) + TOLERANCE) * (programme.cost_unit // programme.grain)) * programme.grain


def _rounded(programme: Programme, relaxed: Relaxation, capacities: list[int]) -> Pairing:
    """Round the fractional answer down, then add any offsets that still fit, the largest saving first."""
    whole, left = programme.fit({offset: floor(times + 1e-6) for offset, times in relaxed.times.items()}, capacities)
    pairing = Counter(whole)
    offsets = np.flatnonzero(programme.costs > 0)
    while True:
        fitting = programme.amounts[offsets] <= np.array(left, float)[programme.legs[offsets]]
        if not len(offsets := offsets[fitting.all(axis=1)]):
            return pairing
        place = programme.costs[offsets].argmax()
        more, left = programme.fit({int(offsets[place]): max(left)}, left)
        pairing.update(more)
        offsets = np.delete(offsets, place)


def _improve(
    programme: Programme, capacities: list[int], offsets: Indices, best: Pairing
) -> tuple[Pairing, int | None]:
    """Search the given offsets for a pairing better than `best`.

    Return the best pairing, and the most that those offsets can save, or None if that is not known.
    """
    offsets = np.union1d(offsets, np.array(list(best), np.int64))
    model = Model(programme, np.array(capacities, float), **_EXACT_SEARCH)
    model.add(offsets)
    count, columns = len(offsets), np.arange(len(offsets), dtype=np.int32)
    model.highs.changeColsIntegrality(count, columns, np.full(count, highspy.HighsVarType.kInteger.value, np.uint8))
    model.highs.setSolution(count, columns, np.array([best.get(offset, 0) for offset in offsets.tolist()], float))
    optimal = model.run()
    wanted = {offset: round(times) for offset, times in model.times().items()}
    found, _ = programme.fit(wanted, capacities)
    best = max(best, found, key=programme.saving)
    if optimal:
        return best, programme.saving(wanted)
    bound = model.highs.getInfo().mip_dual_bound
    cut_short = model.highs.getModelStatus() == highspy.HighsModelStatus.kTimeLimit
    return best, _ceiling(programme, bound) if cut_short and isfinite(bound) and bound > 0 else None
