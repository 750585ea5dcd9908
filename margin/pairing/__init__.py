"""The solver that chooses the offsets with the least total margin.

It knows no article. It sees only positions (legs), what each offset takes of them, and what each offset saves.
"""

from margin.pairing.by_value import Match, ValueProblem, least_cost_by_value
from margin.pairing.problem import Choice, Problem, Takes
from margin.pairing.solve import least_cost

__all__ = ["Choice", "Match", "Problem", "Takes", "ValueProblem", "least_cost", "least_cost_by_value"]
