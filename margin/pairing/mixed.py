"""The whole contracts of a problem that also matches market values, chosen by HiGHS."""

from decimal import Decimal
from math import isfinite

import highspy
import numpy as np

from margin.pairing.by_value import Pool, ValueProblem
from margin.pairing.problem import Takes


def whole_contracts(problem: ValueProblem, time_limit: float) -> tuple[list[int], dict[Pool, int], Decimal]:
    """Return the uses of each whole offset, the contracts of each pool, and the most that a better choice could save.

    There is a row for each leg, in its own units, then one for each pool, which ties its matches to its contracts.
    """
    pools = list(dict.fromkeys((match.first, match.pool) for match in problem.matches if match.pool is not None))
    legs, values = len(problem.quantities), [float(value) for value in problem.values]
    pool_rows = {pool: legs + place for place, pool in enumerate(pools)}
    columns: list[list[tuple[int, float]]] = [[(leg, amount) for leg, amount in takes] for takes in problem.takes]
    columns += [[(pool[0], 1), (row, -values[pool[0]] / 100)] for pool, row in pool_rows.items()]
    wholes = len(columns)
    # A match is counted in hundreds of dollars, which keeps its coefficients near 1.
    for first, second, _, pool in problem.matches:
        taken = (first, 100 / values[first]) if pool is None else (pool_rows[first, pool], 1)
        columns.append([taken, (second, 100 / values[second])])
    savings = [*problem.savings, *[0] * len(pools), *(100 * match.saving for match in problem.matches)]

    model = highspy.HighsLp()
    model.num_col_, model.num_row_ = len(columns), legs + len(pools)
    model.sense_, model.col_cost_ = highspy.ObjSense.kMaximize, np.array(savings, float)
    model.col_lower_, model.col_upper_ = np.zeros(len(columns)), np.full(len(columns), highspy.kHighsInf)
    model.row_lower_ = np.zeros(model.num_row_)
    model.row_upper_ = np.array([*problem.quantities, *[0] * len(pools)], float)
    model.a_matrix_.start_ = np.cumsum([0, *map(len, columns)]).tolist()
    model.a_matrix_.index_ = [row for column in columns for row, _ in column]
    model.a_matrix_.value_ = [amount for column in columns for _, amount in column]
    types = highspy.HighsVarType
    model.integrality_ = [types.kInteger] * wholes + [types.kContinuous] * len(problem.matches)

    solver = highspy.Highs()  # type: ignore[no-untyped-call]
    solver.setOptionValue("output_flag", False)
    options = {"mip_rel_gap": 0.0, "mip_feasibility_tolerance": 1e-8, "time_limit": float(time_limit)}
    for name, value in options.items():
        solver.setOptionValue(name, value)
    solver.passModel(model)
    solver.run()
    solution, info = solver.getSolution(), solver.getInfo()
    counts = [max(round(count), 0) for count in solution.col_value[:wholes]] if solution.value_valid else [0] * wholes
    gap = 0.0
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        bound = info.mip_dual_bound
        if not (solution.value_valid and isfinite(bound)):
            bound = _most_saved(problem)
        gap = max(bound - (info.objective_function_value if solution.value_valid else 0), 0)
    counts = _cut_to_fit(problem, [*problem.takes, *(((leg, 1),) for leg, _ in pools)], counts)
    return counts[: len(problem.takes)], dict(zip(pools, counts[len(problem.takes) :], strict=True)), Decimal(gap)


def _cut_to_fit(problem: ValueProblem, every_take: list[Takes], counts: list[int]) -> list[int]:
    """Check the answer in whole numbers, so that no leg gives more than it holds."""
    left, fitted = [int(quantity) for quantity in problem.quantities], []
    for takes, count in zip(every_take, counts, strict=True):
        fitted.append(min(count, *(left[leg] // amount for leg, amount in takes)))
        for leg, amount in takes:
            left[leg] -= amount * fitted[-1]
    return fitted


def _most_saved(problem: ValueProblem) -> float:
    """Return a bound for a search that found nothing: every offset used as if it had its first leg to itself."""
    held = problem.quantities
    whole = sum(saving * held[takes[0][0]] for takes, saving in zip(problem.takes, problem.savings, strict=True))
    return float(whole + sum(each.saving * held[each.first] * problem.values[each.first] for each in problem.matches))
