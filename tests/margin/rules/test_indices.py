"""Article 9001."""

from dataclasses import replace
from decimal import Decimal as D

import pytest

from margin.rules.indices import Constituent, basket_faults, incremental_rate, index_faults
from margin.rules.instruments import Member
from margin.rules.rulebooks import RULEBOOKS

RULE_NINE = RULEBOOKS["bourse-2006"]
# At every limit: eight members, one of 35 %, and an average of $50 million.
INDEX = [Constituent("BIG", D("0.35"), D(120_000_000))] + [
    Constituent(f"S{n}", D("0.09"), D(40_000_000)) for n in range(7)
]


@pytest.mark.parametrize(
    ("constituents", "facts", "faults"),
    [
        (INDEX, {}, []),
        (INDEX[:7], {}, ["It has 7 members, fewer than 8."]),
        ([replace(INDEX[0], weight=D("0.3501")), *INDEX[1:]], {}, ["BIG weighs more than 35 % of the index."]),
        (
            [replace(INDEX[0], capitalization=D(119_999_999)), *INDEX[1:]],
            {},
            ["Its members' average capitalization is under $50,000,000."],
        ),
        (INDEX, {"foreign": True}, ["A foreign index must be listed and traded on a recognized exchange."]),
        (INDEX, {"foreign": True, "recognized_exchange": True}, []),
    ],
)
def test_an_index(constituents, facts, faults):
    assert [str(fault) for fault in index_faults(constituents, RULE_NINE, **facts)] == faults


def basket(count, missing):
    """The first member weighs 30 %. What the basket lacks of it is put on the second."""
    rest = [Member(f"S{n}", D("0.002"), D("0.002"), D("0.5")) for n in range(count - 2)]
    second = D("0.7") - D("0.002") * len(rest)
    return [
        Member("A", D("0.3"), D("0.3") - D(missing), D("0.25")),
        Member("B", second, second + D(missing), None),
        *rest,
    ]


@pytest.mark.parametrize(
    ("count", "missing", "qualifies"),
    [
        (19, "0", True),
        (19, "0.001", False),
        (20, "0.10", True),
        (99, "0.101", False),
        (100, "0.20", True),
        (100, "0.201", False),
    ],
)
def test_a_baskets_cumulative_weight(count, missing, qualifies):
    assert (not basket_faults(basket(count, missing), RULE_NINE)) is qualifies


def test_a_basket_holds_only_members():
    (fault,) = basket_faults([*basket(100, "0"), Member("X", D(0), D("0.001"), None)], RULE_NINE)
    assert str(fault) == "X is not a member of the index."


def test_incremental_margin_needs_the_rates_of_the_missing_members_only():
    members = basket(20, "0.08")
    assert incremental_rate(members) == D("0.02")
    assert incremental_rate([replace(members[0], margin_rate=None), *members[1:]]) is None


def test_a_weight_that_falls_short_is_shown_rounded_down():
    members = [Member("A", D("0.5"), D("0.49999912"), None), Member("B", D("0.5"), D("0.50000088"), None)]
    assert "weight is 99.99" in str(*basket_faults(members, RULE_NINE))
    assert "99.999" not in str(*basket_faults(members, RULE_NINE))
