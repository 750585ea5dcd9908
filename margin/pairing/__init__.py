"""The least-cost choice among offsets. It knows no article: only legs, what an offset takes, and what it saves."""

from margin.pairing.problem import Choice, Problem, Takes
from margin.pairing.solve import least_cost

__all__ = ["Choice", "Problem", "Takes", "least_cost"]
