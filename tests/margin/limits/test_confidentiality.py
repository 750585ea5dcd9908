"""One holder is within the limit at each of two firms, and over it in all. Only the regulator may learn so."""

import pytest

from accounts.mail.models import Mail
from margin.findings.announcements import announce_new_findings
from tests.desk import DAY
from tests.margin.limits.scenarios import MONDAY, calls, file, group, open_kinds, totals

SECRETS = ("41,234", "41234", "81,234", "81234", "Beta", "Hidden", "Linked in secret")


@pytest.fixture
def linked(desk):
    for role in ("officer", "regulator"):
        desk.user(role)
    own = calls(desk, "A1", 40_000)
    other = calls(desk, "B1", 41_234, participant=desk.beta, name="Hidden")
    return own, other, group("Linked in secret", own, other)


def test_the_regulator_sees_the_breach(desk, linked, client):
    assert totals("holder_name", "counted", "status", participant=None) == [("Linked in secret", 81_234, "breach")]
    assert open_kinds(desk.user("regulator")) == ["market_limit_breach"]
    client.force_login(desk.user("regulator"))
    assert "81,234" in client.get(f"/limits/linked-holders/{desk.alpha.pk}-{linked[0].client_id}/").text


def test_no_page_or_call_shows_it_to_a_firm(desk, linked, client):
    own, other, link = linked
    version = file(desk)
    file(desk, desk.beta)
    client.force_login(desk.user("officer"))
    shown = [
        *("/", "/findings/", "/limits/", "/limits/?export=csv", "/holder-groups/", "/weekly-reports/"),
        f"/limits/holders/{desk.alpha.pk}-{own.client_id}/",
        f"{version.get_absolute_url()}?export=csv",
        f"/before-a-trade/?account=A1&action=buy&contracts=5&series=USX+051216C120.00&date={DAY}",
        *(f"/api/v1/{name}/" for name in ("large-positions", "findings", "holder-groups", "holder-group-members")),
        f"/api/v1/holder-positions/?participant={desk.alpha.pk}&client={own.client_id}",
    ]
    for address in shown:
        response = client.get(address)
        text = response.getvalue().decode()
        assert response.status_code == 200, address
        assert not [secret for secret in SECRETS if secret in text], address
    hidden = [
        link.get_absolute_url(),
        f"/limits/holders/{desk.beta.pk}-{other.client_id}/",
        f"/limits/holders/{desk.alpha.pk}-{other.client_id}/",
        f"/limits/linked-holders/{desk.alpha.pk}-{own.client_id}/",
        f"/api/v1/holder-positions/?participant={desk.alpha.pk}&client={own.client_id}&across_participants=true",
    ]
    assert [client.get(address).status_code for address in hidden] == [404, 404, 404, 403, 403]


def test_a_firms_answer_does_not_depend_on_the_link(desk, linked, client):
    order = {"account": linked[0].pk, "series": desk.series("call", "120").pk, "quantity": 35_000}

    def ask(role):
        client.force_login(desk.user(role))
        return client.post("/api/v1/order-checks/", order, "application/json").json()

    answer = ask("officer")
    assert (answer["verdict"], ask("regulator")["verdict"]) == ("permitted", "refused")
    linked[2].delete()
    assert ask("officer") == answer


def test_only_the_regulator_is_written_to(desk, linked):
    announce_new_findings()
    assert [mail.recipient.role for mail in Mail.unscoped.all()] == ["regulator"]


def test_the_breach_stays_open_while_a_firm_has_sent_nothing(desk, linked):
    own, other, _ = linked
    desk.hold(own, 40_000, desk.series("call", "120"), MONDAY)
    assert open_kinds() == ["market_limit_breach"]
    desk.hold(other, 1, desk.series("call", "120"), MONDAY)
    assert open_kinds() == []


def test_unlinking_ends_the_total(desk, linked):
    linked[2].delete()
    assert (totals("pk", participant=None), open_kinds()) == ([], [])
