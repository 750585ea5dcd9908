from decimal import Decimal

import pytest

from margin.rules.scan.assumptions import Assumptions, Credit, ProductGroup
from margin.rules.scan.storage import BadAssumptionsError, assumptions_from_json


def test_rates_are_in_per_cent_and_the_rest_is_default():
    read = assumptions_from_json(
        {
            "interest_rate": "3.25",
            "calendar_rate": 15,
            "yields": {"USD": "-0.5"},
            "credits": [{"first": "USD", "second": "EUR", "rate": "40"}],
            "product_groups": [{"name": "Currencies", "members": ["USD", "EUR"], "offset_rate": "50"}],
        }
    )
    assert (read.market.interest_rate, read.market.yields) == (Decimal("0.0325"), {"USD": Decimal("-0.005")})
    assert (read.calendar_rate, read.extreme_weight, read.intervals) == (Decimal("0.15"), Decimal("0.35"), None)
    assert read.credits == (Credit("USD", "EUR", Decimal("0.4"), Decimal(1)),)
    assert read.product_groups == (ProductGroup("Currencies", ("USD", "EUR"), Decimal("0.5")),)
    assert assumptions_from_json({}) == Assumptions()


@pytest.mark.parametrize(
    ("stored", "cause"),
    [
        ([], "expected an object"),
        ({"calender_rate": 5}, "calender_rate is no key"),
        ({"calendar_rate": "NaN"}, "calendar_rate: NaN is not a number"),
        ({"calendar_rate": None}, "not a number"),
        ({"extreme_weight": 101}, "from 0 to 100"),
        ({"intervals": {"USD": -1}}, "intervals: -1"),
        ({"credits": [{"first": "USD", "rate": 1}]}, "second is missing"),
        ({"credits": [{"first": "USD", "second": "EUR", "rate": 1, "ratio": 0}]}, "ratio: 0"),
        ({"product_groups": [{"name": "A", "members": "USD", "offset_rate": 1}]}, "expected a list"),
        ({"product_groups": [{"name": "A", "members": ["USD"], "offset_rate": 1}] * 2}, "listed twice"),
    ],
)
def test_bad_assumptions_are_refused_with_their_cause(stored, cause):
    with pytest.raises(BadAssumptionsError, match=cause):
        assumptions_from_json(stored)
