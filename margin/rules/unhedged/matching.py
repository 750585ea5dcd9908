"""Article 7210 2) B) iv): how term risk nets, and which near items to match with far ones for the least total."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from margin.rules.unhedged.linear import Constraint, minimize

_ONE = Fraction(1)


@dataclass(frozen=True, order=True)
class Maturity:
    """What falls due on one day, on one side. `is_far` is beyond two years; `rate` is already weighted and capped."""

    due: date
    is_asset: bool
    is_far: bool
    rate: Fraction


class Match(NamedTuple):
    """Amounts matched between a near and a far maturity on opposite sides.

    The near one is larger only under proviso a).
    """

    near: Maturity
    far: Maturity
    near_amount: Fraction
    far_amount: Fraction


class _Route(NamedTuple):
    """A way to match: what one unit of it takes from each maturity, and costs."""

    takes: dict[Maturity, Fraction]
    cost: Fraction


class Provisos(NamedTuple):
    """Provisos a) and b) of article 7210 2) B) iv).

    Matched items due within `netting_days` of each other are charged the difference of their term risks. Others are
    charged the sum. Neither charge exceeds the cap.
    """

    netting_days: int
    cap: Fraction

    def are_close(self, near: Maturity, far: Maturity) -> bool:
        return (far.due - near.due).days <= self.netting_days

    def rate(self, near: Maturity, far: Maturity, ratio: Fraction = _ONE) -> Fraction:
        """The charge on one unit of the far item, matched with `ratio` units of the near one."""
        near_rate = ratio * near.rate
        return min(abs(far.rate - near_rate) if self.are_close(near, far) else far.rate + near_rate, self.cap)


def best_matches(amounts: dict[Maturity, Fraction], provisos: Provisos) -> list[Match]:
    """The matches that leave the least term risk. Amounts are positive, in units of the currency."""
    routes = _routes(amounts, provisos)
    if not routes:
        return []
    flows = minimize([*(cost for _, cost in routes), _ONE, _ONE], _constraints(amounts, routes))

    left = dict(amounts)
    matches: list[Match] = []

    def match(near: Maturity, far: Maturity, wanted: Fraction, ratio: Fraction = _ONE) -> Fraction:
        amount = max(min(wanted, left[near] / ratio, left[far]), Fraction(0))
        if amount:
            matches.append(Match(near, far, ratio * amount, amount))
            left[near] -= ratio * amount
            left[far] -= amount
        return amount

    pooled: dict[Maturity, Fraction] = {}
    for variable, (takes, _) in enumerate(routes):
        if (flow := flows.get(variable, Fraction(0))) > 0:
            if len(takes) == 2:
                near, far = takes
                match(near, far, flow, takes[near])
            else:
                pooled |= dict.fromkeys(takes, flow)
    for near, far in product([m for m in pooled if not m.is_far], [m for m in pooled if m.is_far]):
        if near.is_asset != far.is_asset and pooled[near] and pooled[far]:
            amount = match(near, far, min(pooled[near], pooled[far]))
            pooled[near] -= amount
            pooled[far] -= amount
    return sorted(matches)


def _routes(amounts: dict[Maturity, Fraction], provisos: Provisos) -> list[_Route]:
    """List the ways in which near maturities can be matched with far ones.

    Pairs that are not close gain only from the cap, and then all cost the same. So their maturities go to a pool,
    one route each, and the programme grows with the maturities rather than with their square.
    """
    maturities = sorted(amounts)
    routes: list[_Route] = []
    for near_is_asset in (True, False):
        nears = [m for m in maturities if not m.is_far and m.is_asset == near_is_asset]
        fars = [m for m in maturities if m.is_far and m.is_asset != near_is_asset]
        if not nears or not fars:
            continue
        routes += [
            _Route({near: ratio, far: _ONE}, provisos.rate(near, far, ratio))
            for near in nears
            if provisos.are_close(near, fars[0])
            for far in fars
            if provisos.are_close(near, far)
            for ratio in _ratios(near, far, amounts)
        ]
        highest_near, highest_far = max(m.rate for m in nears), max(m.rate for m in fars)
        routes += [_Route({near: _ONE}, provisos.cap) for near in nears if near.rate + highest_far > provisos.cap]
        routes += [_Route({far: _ONE}, Fraction(0)) for far in fars if far.rate + highest_near > provisos.cap]
    return routes


def _ratios(near: Maturity, far: Maturity, amounts: dict[Maturity, Fraction]) -> list[Fraction]:
    """Return the amounts of the near item to try against one unit of the far item.

    Proviso a) nets two requirements whatever the amounts, so a larger near item may give more than one for one.

    Beyond the far item's term risk, the rest of it does at least as well among the near items. So does the rest of
    a larger far item among the far ones.
    """
    ratio = min(amounts[near] / amounts[far], far.rate / near.rate) if near.rate else _ONE
    return [_ONE, ratio] if ratio > 1 else [_ONE]


def _constraints(amounts: dict[Maturity, Fraction], routes: Sequence[_Route]) -> list[Constraint]:
    """Return the constraints of the matching programme.

    Its variables are the routes, then the charge on the unmatched near items, then that on the unmatched far ones.
    """
    near_charge, far_charge = len(routes), len(routes) + 1
    uses: dict[Maturity, dict[int, Fraction]] = {maturity: {} for maturity in sorted(amounts)}
    pools: dict[bool, dict[int, int]] = {True: {}, False: {}}
    for variable, (takes, _) in enumerate(routes):
        for maturity, taken in takes.items():
            uses[maturity][variable] = taken
        if len(takes) == 1:
            pools[maturity.is_asset != maturity.is_far][variable] = -1 if maturity.is_far else 1

    def covered_by(charge: int, signs: dict[Maturity, int]) -> Constraint:
        weights = {variable: -sign * m.rate * taken for m, sign in signs.items() for variable, taken in uses[m].items()}
        unmatched = sum((sign * m.rate * amounts[m] for m, sign in signs.items()), Fraction(0))
        return Constraint({**weights, charge: -1}, -unmatched)

    constraints = [Constraint(weights, amounts[maturity]) for maturity, weights in uses.items() if weights]
    for side in (True, False):
        constraints += [
            covered_by(near_charge, {m: 1 if m.is_asset == side else -1 for m in uses if not m.is_far}),
            covered_by(far_charge, {m: 1 for m in uses if m.is_far and m.is_asset == side}),
            Constraint(pools[side], Fraction(0)),
            Constraint({variable: -weight for variable, weight in pools[side].items()}, Fraction(0)),
        ]
    return constraints
