"""Send each problem to the method that suits its size."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from margin.pairing import small
from margin.pairing.batch import Batch
from margin.pairing.problem import Choice, Problem

#: Tableau cells in a batch: enough to spread the cost of each array operation, few enough to stay in the cache.
_BATCH_CELLS = 2**18
_NOTHING = Choice(())


def least_cost(problems: Iterable[Problem], *, time_limit: float = 60.0) -> list[Choice]:
    """For each problem, the uses that save the most. Hand over many at once: small ones are solved together.

    Equal totals are decided by the order of a problem's own legs and offsets, never by the other problems. A problem
    that takes over ``time_limit`` seconds gets the best valid pairing found, with its gap.
    """
    problems = list(problems)
    choices: list[Choice | None] = [None if problem.takes else _NOTHING for problem in problems]
    for places in _small_batches(problems):
        for place, choice in zip(places, small.settle(Batch.of([problems[place] for place in places])), strict=True):
            choices[place] = choice
    return [choice or _search(problem, time_limit) for problem, choice in zip(problems, choices, strict=True)]


def _small_batches(problems: Sequence[Problem]) -> Iterator[list[int]]:
    """Yield the indices of the small problems, in batches of similar size so that little padding is needed."""
    by_size = defaultdict(list)
    for place, (capacities, takes, _) in enumerate(problems):
        if 0 < len(takes) <= small.MOST_OFFSETS and len(capacities) <= small.MOST_LEGS:
            by_size[(len(capacities) * len(takes) >> 5).bit_length()].append(place)
    for size, places in by_size.items():
        count = _BATCH_CELLS >> (size + 5) or 1
        for start in range(0, len(places), count):
            yield places[start : start + count]


def _search(problem: Problem, time_limit: float) -> Choice:
    # Most books never need HiGHS, and loading it is a noticeable part of a short command.
    from margin.pairing.large import search

    return search(Batch.of([problem]), time_limit)
