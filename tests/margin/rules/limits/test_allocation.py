from decimal import Decimal
from itertools import product

from hypothesis import given
from hypothesis import strategies as st

from margin.rules.limits.allocation import Use, allocate

uses = st.builds(
    Use,
    units=st.sampled_from(["0.5", "1", "10", "100", "150", "300"]).map(Decimal),
    gain=st.sampled_from(["0.01", "0.5", "1", "2", "3"]).map(Decimal),
    times=st.integers(1, 6),
)


@given(st.lists(uses, min_size=1, max_size=4), st.integers(0, 1500))
def test_no_other_whole_choice_gains_more(uses, available):
    def total(name, counts):
        return sum(getattr(use, name) * count for use, count in zip(uses, counts, strict=True))

    every_choice = product(*(range(use.times + 1) for use in uses))
    best = max(total("gain", counts) for counts in every_choice if total("units", counts) <= available)
    chosen = allocate(Decimal(available), uses)
    assert total("units", chosen) <= available
    assert total("gain", chosen) == best


def test_large_quantities_are_not_enumerated():
    uses = [Use(Decimal(30_000), Decimal(3), 10**9), Use(Decimal(20_000), Decimal(2), 10**9)]
    assert allocate(Decimal(10**12), uses) == [33_333_332, 2]
