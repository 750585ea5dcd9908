"""Choose how often to use each offset."""

from collections.abc import Iterable
from decimal import Decimal

import highspy
import numpy as np

from margin.pairing.problem import Choice, Problem


def least_cost(problems: Iterable[Problem], *, time_limit: float = 60.0) -> list[Choice]:
    """For each problem, the uses that save the most. ``time_limit`` is in seconds a problem."""
    return [_solve(problem, time_limit) for problem in problems]


def _solve(problem: Problem, time_limit: float) -> Choice:
    useful = [offset for offset, saving in enumerate(problem.savings) if saving > 0]
    if not useful:
        return Choice(())
    highs = highspy.Highs()
    for option, value in {"output_flag": False, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0}.items():
        highs.setOptionValue(option, value)
    highs.setOptionValue("time_limit", float(time_limit))
    for capacity in problem.capacities:
        highs.addRow(-highspy.kHighsInf, capacity, 0, np.array([], np.int32), np.array([]))
    for column, offset in enumerate(useful):
        legs, amounts = zip(*problem.takes[offset], strict=True)
        cost = -float(problem.savings[offset])
        highs.addCol(cost, 0, highspy.kHighsInf, len(legs), np.array(legs, np.int32), np.array(amounts, float))
        highs.changeColIntegrality(column, highspy.HighsVarType.kInteger)
    highs.run()
    times = [round(value) for value in highs.getSolution().col_value]
    uses = tuple((offset, count) for offset, count in zip(useful, times, strict=True) if count)
    if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        return Choice(uses)
    info = highs.getInfo()
    return Choice(uses, Decimal(info.objective_function_value - info.mip_dual_bound))
