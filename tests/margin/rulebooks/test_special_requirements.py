import pytest

from margin.rulebooks.models import SpecialRequirement
from margin.runs.models import AccountResult
from margin.runs.reproduction import reproduce
from tests.desk import DAY
from tests.securities import holder, product, requirement, series


@pytest.mark.parametrize(
    ("terms", "alone"),
    [({"clearing_house": "occ"}, 360), ({"unit": 20_000}, 720), ({"style": "american"}, 360)],
    ids=["at OCC", "of another size", "of another style"],
)
def test_one_on_a_series_spares_its_twin_and_one_on_the_class_does_not(desk, terms, alone):
    named = desk.series("call", "120", "1.70")
    twin = series(product("XDU", desk.usd, **({"unit": 10_000} | terms)), "call", "120", "1.70")
    SpecialRequirement.unscoped.create(reference="series", effective_from=DAY, series=named, per_contract=100)
    SpecialRequirement.unscoped.create(reference="class", effective_from=DAY, underlying=desk.usd, per_contract=1)
    assert requirement(holder(desk, (-1, named), (-1, twin))) == 360 + alone + 100 + 2
    assert [agrees for _, agrees in reproduce(AccountResult.unscoped.all())] == [True]
