"""Solve linear programmes in exact fractions: HiGHS finds the best vertex, which is then worked out exactly."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

# The solver's tolerances are absolute, so costs and bounds are brought to this size.
_SCALE = 10**6


class Constraint(NamedTuple):
    """The sum of `weights[variable] × variable` is at most `bound`."""

    weights: Mapping[int, Fraction | int]
    bound: Fraction


def minimize(costs: Sequence[Fraction], constraints: Sequence[Constraint]) -> dict[int, Fraction]:
    """Return the non-negative values of the variables that give the least total cost. Those left out are zero."""
    free, tight = _best_corner(costs, constraints)
    return _solve([({v: Fraction(w) for v, w in row.weights.items() if w and v in free}, row.bound) for row in tight])


def _best_corner(costs: Sequence[Fraction], constraints: Sequence[Constraint]) -> tuple[set[int], list[Constraint]]:
    # Imported here: most accounts have nothing to match.
    import highspy

    cost_scale = _SCALE / float(max(map(abs, costs)) or 1)
    bound_scale = _SCALE / float(max(abs(row.bound) for row in constraints) or 1)
    programme = highspy.HighsLp()
    programme.num_col_, programme.num_row_ = len(costs), len(constraints)
    programme.col_cost_ = [float(cost) * cost_scale for cost in costs]
    programme.col_lower_ = [0.0] * len(costs)
    programme.col_upper_ = [highspy.kHighsInf] * len(costs)
    programme.row_lower_ = [-highspy.kHighsInf] * len(constraints)
    programme.row_upper_ = [float(row.bound) * bound_scale for row in constraints]
    programme.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    programme.a_matrix_.start_ = [0, *accumulate(len(row.weights) for row in constraints)]
    programme.a_matrix_.index_ = [variable for row in constraints for variable in row.weights]
    programme.a_matrix_.value_ = [float(weight) for row in constraints for weight in row.weights.values()]

    solver = highspy.Highs()  # type: ignore[no-untyped-call]
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("solver", "simplex")
    solver.setOptionValue("primal_feasibility_tolerance", 1e-9)
    solver.passModel(programme)
    solver.run()
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise ArithmeticError(f"The solver stopped without an answer: {solver.getModelStatus()}")
    basis, basic = solver.getBasis(), highspy.HighsBasisStatus.kBasic
    free = {variable for variable, status in enumerate(basis.col_status) if status == basic}
    return free, [row for row, status in zip(constraints, basis.row_status, strict=True) if status != basic]


def _solve(equations: list[tuple[dict[int, Fraction], Fraction]]) -> dict[int, Fraction]:
    """Gaussian elimination. Taking the shortest equation first keeps a sparse system sparse."""
    pivots = []
    while equations:
        weights, total = equations.pop(min(range(len(equations)), key=lambda row: len(equations[row][0])))
        variable, pivot = weights.popitem()
        pivots.append((variable, pivot, weights, total))
        for row, (others, other_total) in enumerate(equations):
            if variable in others:
                factor = others.pop(variable) / pivot
                for other, weight in weights.items():
                    if remainder := others.pop(other, 0) - factor * weight:
                        others[other] = remainder
                equations[row] = others, other_total - factor * total
    values: dict[int, Fraction] = {}
    for variable, pivot, weights, total in reversed(pivots):
        values[variable] = (total - sum(weight * values[other] for other, weight in weights.items())) / pivot
    return values
