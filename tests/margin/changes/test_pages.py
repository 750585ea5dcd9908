import pytest

from margin.findings.models import Finding
from margin.runs.models import Run
from tests.margin.changes.days import FRIDAY, MONDAY
from tests.walk import text_of


@pytest.fixture
def officer(desk, client):
    client.force_login(desk.user("officer"))
    return client


def test_every_deficiency_finding_leads_to_the_change_that_opened_it(desk, writer, officer):
    with desk.working():
        desk.hold(desk.account("INV", "inventory"), -2000, desk.call, MONDAY)
    with desk.working():
        desk.cash(writer, 8000, MONDAY)
    links = dict(Finding.unscoped.filter(kind__endswith="deficiency").values_list("kind", "link"))
    assert "+$4,500.00" in officer.get(links["client_deficiency"]).text
    page = officer.get(links["capital_deficiency"])
    assert page.context["change"].change.total_margin == 1_000_000
    assert "INV" in page.text


def test_the_account_and_the_participant_link_to_it(desk, writer, officer):
    assert (
        f"/changes/accounts/{writer.pk}/?to={MONDAY}&amp;from={FRIDAY}" in officer.get(f"/accounts/{writer.pk}/").text
    )
    assert f"/changes/participants/{desk.alpha.pk}/" in officer.get(f"/participants/{desk.alpha.pk}/").text


def test_the_exports_hold_the_parts(desk, writer, officer):
    rows = text_of(officer.get(f"/changes/accounts/{writer.pk}/?export=csv")).splitlines()
    assert rows[2:4] == ["Prices,150.00,4250.00", "Rates,1250.00,1250.00"]
    rows = text_of(officer.get(f"/changes/participants/{desk.alpha.pk}/?export=csv")).splitlines()
    assert rows[1] == "A1,0.00,4500.00,4500.00,4250.00,1250.00,0.00,0.00,1000.00,-2000.00,0.00,0.00,0.00,0.00"


def test_replaced_runs_are_offered_under_their_day(desk, writer, officer):
    first = Run.unscoped.filter(date=MONDAY).earliest("pk")
    with desk.working():
        desk.close("USD", "1.22", MONDAY)
    choices = officer.get(f"/changes/accounts/{writer.pk}/").context["choices"]
    assert [name for name, _ in choices] == [str(MONDAY), str(first.pk), str(FRIDAY)]


@pytest.mark.parametrize("query", ["to=2005-10-22", "to=yesterday", "from=" + "9" * 30, f"from={MONDAY}&to={FRIDAY}"])
def test_a_period_that_cannot_be_found_is_said_so(writer, officer, query):
    assert (
        "The latest change is shown instead." in officer.get(f"/changes/accounts/{writer.pk}/?{query}&export=csv").text
    )
    assert officer.get(f"/api/v1/account-changes/{writer.pk}/?{query}").status_code == 400


def test_first_figures_and_none_have_nothing_to_compare(desk, writer, client):
    client.force_login(desk.user("regulator"))
    assert "nothing earlier" in client.get(f"/changes/accounts/{writer.pk}/?to={FRIDAY}").text
    assert "not computed this participant" in client.get(f"/changes/participants/{desk.beta.pk}/").text
    assert client.get(f"/api/v1/participant-changes/{desk.beta.pk}/").json()["later"] is None


def test_the_api(desk, writer, officer):
    account = officer.get(f"/api/v1/account-changes/{writer.pk}/?from={FRIDAY}&to={MONDAY}").json()
    assert (account["earlier"]["date"], account["change"]["requirement"]) == (str(FRIDAY), "2400.00")
    assert account["parts"]["cash"] == {"requirement": "0.00", "deficiency": "-2000.00"}
    address = f"/api/v1/participant-changes/{desk.alpha.pk}/"
    assert officer.get(address).json()["parts"]["rates"]["excess"] == "-1250.00"
    (mover,) = officer.get(f"{address}accounts/").json()["results"]
    assert (mover["number"], mover["parts"]["prices"]) == ("A1", "4250.00")
