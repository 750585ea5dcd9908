import random
from decimal import Decimal
from fractions import Fraction
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from margin.pairing import Choice, Problem, large, least_cost, relaxation, small
from margin.pairing.batch import Batch


def brute_force(problem):
    """The greatest saving, by trying every count of every offset."""

    @cache
    def best(offset, left):
        if offset == len(problem.takes):
            return 0
        taken = dict(problem.takes[offset])
        after = tuple(room - taken.get(leg, 0) for leg, room in enumerate(left))
        skipped = best(offset + 1, left)
        return skipped if min(after) < 0 else max(skipped, Fraction(problem.savings[offset]) + best(offset, after))

    return best(0, tuple(problem.capacities))


def saving(problem, choice):
    """What a choice saves, having checked that it uses no contract twice."""
    left = list(problem.capacities)
    for offset, times in choice.uses:
        assert type(times) is int
        assert times > 0
        assert problem.savings[offset] > 0
        for leg, amount in problem.takes[offset]:
            left[leg] -= amount * times
    assert min(left, default=0) >= 0
    return sum(Fraction(problem.savings[offset]) * times for offset, times in choice.uses)


def random_problem(rng, legs=6, offsets=10, most=4, draw=lambda rng: Decimal(rng.randint(-500, 9000)) / 1000):
    takes = [
        tuple((leg, rng.choice([1, 1, 1, 1, 2, 3])) for leg in rng.sample(range(legs), rng.choice([2, 2, 3, 4])))
        for _ in range(offsets)
    ]
    return Problem([rng.randint(0, most) for _ in range(legs)], takes, [draw(rng) for _ in takes])


def pairs(*joined):
    return [tuple((leg, 1) for leg in legs) for legs in joined]


def by_highs(problem, time_limit=60):
    return large.search(Batch.of([problem]), time_limit)


@pytest.fixture(params=["as dispatched", "by HiGHS"])
def solve(request):
    return by_highs if request.param == "by HiGHS" else lambda problem: least_cost([problem])[0]


def test_the_largest_saving_is_not_always_taken(solve):
    problem = Problem([1, 1, 1, 1], pairs((0, 1), (1, 2), (2, 3)), [2, 3, 2])
    assert solve(problem) == Choice(((0, 1), (2, 1)))


def test_contracts_are_not_split(solve):
    # Half of each offset would save 15.
    assert solve(Problem([1, 1, 1], pairs((0, 1), (1, 2), (0, 2)), [9, 11, 10])) == Choice(((1, 1),))


def test_an_asset_pairs_in_whole_trading_units(solve):
    problem = Problem([29_999, 5], [((0, 10_000), (1, 1))], [Decimal("1.5")])
    assert solve(problem) == Choice(((0, 2),))


def test_contracts_of_different_sizes_share_an_asset(solve):
    # 3 x 6,250 + 10,000 fills the asset; two of the larger and one of the smaller would save only 26.
    problem = Problem([28_750, 9, 9], [((0, 10_000), (1, 1)), ((0, 6_250), (2, 1))], [10, 6])
    assert solve(problem) == Choice(((0, 1), (1, 3)))


def test_an_offset_that_saves_nothing_or_does_not_fit_is_not_used(solve):
    assert solve(Problem([1, 1, 0], pairs((0, 1), (0, 1), (1, 2)), [0, -4, 9])) == Choice(())


def test_problems_without_offsets():
    assert least_cost([]) == []
    assert least_cost([Problem([], [], []), Problem([3], [], [])]) == [Choice(()), Choice(())]


@pytest.mark.parametrize("quantity", [10**6 + 1, 10**12 - 1, 10**24 + 1])
def test_a_millionth_of_a_cent_decides_among_huge_quantities(solve, quantity):
    savings = [Decimal("1000.00000001"), Decimal("1000.00000003"), Decimal("1000.00000002")]
    choice = solve(Problem([quantity] * 3, pairs((0, 1), (1, 2), (0, 2)), savings))
    half = quantity // 2
    assert choice == Choice(((0, half), (1, half + 1), (2, half)))


def test_savings_too_fine_for_a_float():
    third = Decimal(1000) / 3
    problem = Problem([10**12] * 3, pairs((0, 1), (0, 2)), [third, third.next_plus()])
    assert least_cost([problem]) == [Choice(((1, 10**12),))]


@pytest.mark.parametrize(
    "draw",
    [
        lambda rng: Decimal(rng.randint(-500, 9000)) / 1000,
        lambda rng: rng.randint(1, 3),
        lambda rng: rng.randint(1, 3) * 1000 + Decimal(rng.randint(0, 9)) / 10**7,
        lambda rng: Decimal(rng.randint(1, 10**6)) / 365,
    ],
    ids=["ordinary", "ties", "near ties", "recurring"],
)
def test_the_total_equals_a_brute_force(solve, draw):
    rng = random.Random(1)
    for _ in range(120):
        problem = random_problem(rng, draw=draw)
        choice = solve(problem)
        assert (saving(problem, choice), choice.gap) == (brute_force(problem), 0), problem


@st.composite
def problems(draw):
    capacities = draw(st.lists(st.integers(0, 6), min_size=2, max_size=5))
    takes = st.dictionaries(st.integers(0, len(capacities) - 1), st.integers(1, 4), min_size=2, max_size=4)
    offsets = draw(st.lists(st.tuples(takes, st.decimals(-5, 10**6, places=4)), max_size=7))
    return Problem(capacities, [tuple(taken.items()) for taken, _ in offsets], [amount for _, amount in offsets])


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.lists(problems(), max_size=4))
def test_any_batch_equals_a_brute_force(batch):
    assert list(map(saving, batch, least_cost(batch))) == list(map(brute_force, batch))


def test_a_choice_does_not_depend_on_its_batch():
    rng = random.Random(2)
    batch = [
        random_problem(rng, rng.randint(4, 9), rng.randint(1, 20), 9, lambda rng: rng.randint(1, 3)) for _ in range(150)
    ]
    alone = [least_cost([problem])[0] for problem in batch]
    fine = Problem([10**30, 1], [((0, 10**20), (1, 1))], [Decimal(1) / 3])
    assert least_cost(batch) == alone
    assert least_cost([fine, *reversed(batch)])[:0:-1] == alone


@pytest.mark.parametrize("most", [50, 10**6, 10**12])
def test_the_two_methods_agree_beyond_the_reach_of_a_brute_force(most):
    rng = random.Random(3)
    batch = [random_problem(rng, 8, 20, most) for _ in range(40)]
    settled = [pair for pair in zip(batch, small.settle(Batch.of(batch)), strict=True) if pair[1]]
    assert len(settled) > 20
    for problem, choice in settled:
        assert saving(problem, by_highs(problem)) == saving(problem, choice), problem


def test_generated_columns_lose_nothing(monkeypatch):
    monkeypatch.setattr(relaxation, "_FEW_OFFSETS", 0)
    rng = random.Random(4)
    for _ in range(40):
        problem = random_problem(rng, 6, 40, 3)
        assert saving(problem, by_highs(problem)) == brute_force(problem), problem


def test_a_large_assignment_reaches_its_known_optimum():
    # By the rearrangement inequality, a sum of products is greatest when like is paired with like.
    size = 60
    joined = [(left, right) for left in range(size) for right in range(size)]
    takes = pairs(*((left, size + right) for left, right in joined))
    problem = Problem([7] * 2 * size, takes, [(left + 1) * (right + 1) for left, right in joined])
    assert least_cost([problem]) == [Choice(tuple((place * size + place, 7) for place in range(size)))]


@pytest.mark.parametrize("most", [9, 10**9])
def test_out_of_time_keeps_a_valid_pairing_and_a_gap_that_covers_the_optimum(most):
    problem = random_problem(random.Random(5), 12, 600, most)
    [hurried], [best] = least_cost([problem], time_limit=0), least_cost([problem])
    assert best.gap == 0
    assert 0 < saving(problem, hurried) < saving(problem, best) <= saving(problem, hurried) + Fraction(hurried.gap)
