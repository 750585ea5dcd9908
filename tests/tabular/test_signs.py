"""A short position must not become a long one, or vanish, because its header was not understood."""

import pytest

from tabular.columns import Column
from tabular.conventions import Conventions
from tabular.headers import BadHeader
from tabular.reader import Table
from tabular.sides import QUANTITY_COLUMNS, signed_quantity
from tests.tabular.forms import FORMS

COLUMNS = [Column("account", required=True), *QUANTITY_COLUMNS]


def quantities(content, **mapping):
    table = Table(content.encode() if isinstance(content, str) else content, COLUMNS, Conventions(mapping=mapping))
    found = [signed_quantity(row.values) for row in table]
    table.check()
    return found


@pytest.mark.parametrize(
    ("plus", "minus"), [("L", "S"), ("b", "s"), ("Long", "SHORT"), ("Acheteur", "Vendeur"), ("+", "-"), ("", "Short")]
)
def test_unread_signs_are_refused_until_mapped_or_skipped(plus, minus):
    content = f"account,quantity,Ind\nA,3,{plus}\nB,5,{minus}\n"
    with pytest.raises(BadHeader, match="Row 1, column quantity: The column “Ind” seems to say which figures are neg"):
        quantities(content)
    assert quantities(content, Ind="side") == [3, -5]
    assert quantities(content, Ind="") == [3, 5]


@pytest.mark.parametrize("form", FORMS)
def test_they_are_seen_in_every_form_of_file(form):
    with pytest.raises(BadHeader, match=r"(?i)“Ind”"):
        quantities(FORMS[form]([["account", "quantity", "Ind"], ["A", "5", "S"], ["B", "3", "L"]]))


def test_a_short_far_down_the_file_is_seen():
    with pytest.raises(BadHeader, match="“Ind”"):
        quantities("account,quantity,Ind\n" + "A,1,L\n" * 2000 + "B,5,S\n")


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        pytest.param("A,3,L\nB,-5,S", [3, -5], id="the figures have their signs"),
        pytest.param("A,3,Long\nB,5,Long", [3, 5], id="nothing is short"),
        pytest.param("A,3,-\nB,5,-", [3, 5], id="a dash for an empty cell"),
        pytest.param("A,3,A\nB,5,S", [3, 5], id="letters that are no pair"),
        pytest.param("A,3,short\nB,5,see the file", [3, 5], id="remarks"),
        pytest.param("A,3\nB,5,", [3, 5], id="empty"),
    ],
)
def test_other_unknown_columns_are_left_unread(rows, expected):
    assert quantities(f"account,quantity,Ind\n{rows}\n") == expected


@pytest.mark.parametrize(("known", "other", "expected"), [("long", "short", [3, -5]), ("short", "long", [-3, 5])])
def test_one_side_beside_unread_figures_is_refused(known, other, expected):
    content = f"account,{known},Name,Qty 2\nA,3,Côté,\nB,0,Roy,5\n"
    with pytest.raises(BadHeader, match=f"column {other}: The file gives only one side, and the column “Qty 2”"):
        quantities(content)
    assert quantities(content, **{"Qty 2": other}) == expected
    assert quantities(content, **{"Qty 2": ""}) == [expected[0], 0]
