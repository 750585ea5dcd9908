import pytest

from margin.risk.in_force import assumptions_on, rates_of
from margin.risk.models import AssumptionSet
from rates.models import Underlying
from tests.desk import DAY


@pytest.fixture
def post(client, desk):
    def post(role, path, body=None):
        client.force_login(desk.user(role))
        return client.post(f"/api/v1/{path}/", body or {}, content_type="application/json")

    return post


@pytest.fixture
def proposal(desk):
    dollar, euro = desk.usd.pk, Underlying.objects.get(symbol="EUR").pk
    return {
        **rates_of(None),
        "effective_from": "2005-10-01",
        "reason": "A notice",
        "commodities": [{"underlying": dollar, "yield_rate": "4.25", "margin_interval": "2.3633"}],
        "credits": [{"first": dollar, "second": euro, "rate": "40"}],
        "product_groups": [{"name": "Currencies", "members": [dollar, euro], "offset_rate": "50"}],
    }


def test_an_officer_asks_and_only_a_regulator_decides(post, maker):
    body = {"account": maker.pk, "method": "span", "effective_from": "2005-10-21", "reason": "Hedged"}
    asked = post("officer", "risk-elections", body | {"status": "approved"}).json()
    assert (asked["status"], asked["requested_by"], asked["decided_by"]) == ("pending", "officer-alpha", None)
    assert post("officer", "risk-elections", body).status_code == 400

    path = f"risk-elections/{asked['id']}"
    assert post("officer", f"{path}/approve").status_code == 403
    assert post("regulator", f"{path}/refuse").status_code == 400
    approved = post("regulator", f"{path}/approve", {"note": "Reviewed"}).json()
    assert (approved["status"], approved["decided_by"], approved["decision_note"]) == (
        "approved",
        "regulator",
        "Reviewed",
    )
    assert post("officer", f"{path}/withdraw").status_code == 409
    assert post("officer", "risk-elections", body | {"method": "tims"}).status_code == 201


def test_an_officer_cannot_elect_for_another_firm(post, desk):
    theirs = desk.account("THEIRS", "inventory", desk.beta)
    body = {"account": theirs.pk, "method": "span", "effective_from": "2005-10-21", "reason": "Hedged"}
    assert post("officer", "risk-elections", body).status_code == 400


def test_a_whole_set_of_assumptions_is_proposed_and_approved(post, proposal):
    created = post("clerk", "risk-assumptions", proposal).json()
    assert assumptions_on(DAY)["intervals"] == {}
    assert post("regulator", f"risk-assumptions/{created['id']}/approve").status_code == 200
    assert assumptions_on(DAY) == rates_of(None) | {
        "yields": {"USD": "4.25"},
        "intervals": {"USD": "2.3633"},
        "credits": [{"first": "USD", "second": "EUR", "rate": "40", "ratio": "1"}],
        "product_groups": [{"name": "Currencies", "members": ["EUR", "USD"], "offset_rate": "50"}],
        "extreme_multiple": "2",
        "cap_credits": False,
        "tier_charges": [],
    }


@pytest.mark.parametrize("table", ["commodities", "credits", "product_groups"])
def test_a_repeated_row_is_refused_and_nothing_is_kept(post, proposal, table):
    response = post("clerk", "risk-assumptions", proposal | {table: proposal[table] * 2})
    assert (response.status_code, AssumptionSet.objects.count()) == (400, 0)
    assert "more than one" in response.text


def test_impossible_assumptions_are_refused(post, proposal, desk):
    with_itself = [{"first": desk.usd.pk, "second": desk.usd.pk, "rate": "40"}]
    no_range = [{"underlying": desk.usd.pk, "margin_interval": "0"}]
    for change in {"extreme_weight": "-1"}, {"credits": with_itself}, {"commodities": no_range}:
        assert post("clerk", "risk-assumptions", proposal | change).status_code == 400
