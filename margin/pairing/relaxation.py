"""The best pairing if contracts could be split: a linear programme, solved with generated columns."""

from dataclasses import dataclass

import numpy as np

from margin.pairing.batch import Indices
from margin.pairing.programme import TOLERANCE, Floats, Model, Programme

#: A programme with no more offsets than this is handed to HiGHS whole.
_FEW_OFFSETS = 1000
_OFFSETS_A_LEG = 3
_PRIMAL_SIMPLEX = 4


@dataclass(frozen=True)
class Relaxation:
    optimal: bool
    times: dict[int, float]
    #: The offsets that were added to the model.
    offsets: Indices
    #: No pairing's cost exceeds ``bound`` plus the (negative) reduced costs of the offsets that it uses.
    bound: float
    reduced_costs: Floats


def relax(programme: Programme, capacities: Floats) -> Relaxation:
    """Solve with fractions of contracts allowed.

    The model starts empty. Offsets that save more than the dual prices of their legs are added until none is left.
    """
    model = Model(programme, capacities, presolve="off", simplex_strategy=_PRIMAL_SIMPLEX)
    prices = np.zeros(len(capacities))
    reduced = programme.costs
    outside = np.ones(len(reduced), bool)
    while len(wanted := np.flatnonzero(outside & (reduced > TOLERANCE))):
        if len(wanted) > _FEW_OFFSETS:
            wanted = _best_for_each_leg(programme, wanted, reduced)
        outside[wanted] = False
        model.add(wanted)
        if not model.run():
            break
        prices = np.maximum(model.highs.getSolution().row_dual, 0)
        reduced = programme.reduced_costs(prices)
    prices = _covering(programme, prices, reduced)
    bound = float(prices @ capacities)
    return Relaxation(not len(wanted), model.times(), model.offsets, bound, programme.reduced_costs(prices))


def _best_for_each_leg(programme: Programme, offsets: Indices, reduced: Floats) -> Indices:
    """Choose the offsets to add next, the best first, with only a few for each leg.

    Without that limit, the best offsets would all compete for the same few legs.
    """
    ranked = offsets[np.argsort(-reduced[offsets], kind="stable")]
    legs = np.where(programme.amounts[ranked] > 0, programme.legs[ranked], -1)
    room = np.full(programme.legs.max() + 2, _OFFSETS_A_LEG)
    room[-1] = len(ranked) * legs.shape[1]
    chosen = []
    while len(ranked):
        head = max(256, len(ranked) // 64)
        left = room.tolist()
        for offset, its_legs in zip(ranked[:head].tolist(), legs[:head].tolist(), strict=True):
            if all(left[leg] for leg in its_legs):
                chosen.append(offset)
                for leg in its_legs:
                    left[leg] -= 1
        room = np.array(left)
        still = head + np.flatnonzero((room > 0)[legs[head:]].all(axis=1))
        ranked, legs = ranked[still], legs[still]
    return np.array(chosen)


def _covering(programme: Programme, prices: Floats, reduced: Floats) -> Floats:
    """Raise the legs' prices until no offset saves more than its legs cost.

    The raised prices give a valid bound on the saving, even if the solver ran out of time.
    """
    short = np.flatnonzero(reduced > 0)
    amounts = programme.amounts[short].astype(float)
    shares = (reduced[short] / amounts.sum(axis=1))[:, None] * (amounts > 0)
    rises = np.zeros(len(prices))
    np.maximum.at(rises, programme.legs[short], shares)
    return prices + rises
