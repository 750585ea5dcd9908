import pytest

from margin.limits.holders import suggestions
from margin.limits.holders.models import HolderGroup, Member
from tests.accounts.uploads.sending import errors, send
from tests.desk import DAY
from tests.margin.limits.scenarios import MONDAY, calls, group, open_kinds, totals


def test_those_who_act_in_concert_add_up(desk):
    first, second = calls(desk, "A1", 40_000), calls(desk, "A2", 35_001)
    assert open_kinds() == []
    group("Family", first, second, participant=desk.alpha)
    assert totals("holder_name", "counted") == [("Family", 75_001)]
    assert open_kinds(desk.user("officer")) == ["limit_breach"]
    Member.unscoped.get(client=first.client).delete()
    assert (sorted(totals("counted")), open_kinds()) == ([35_001, 40_000], [])


def test_groups_that_share_a_member_are_one_holder(desk):
    first, second, third = (calls(desk, f"A{number}", 200) for number in range(3))
    group("One", first, second, participant=desk.alpha)
    group("Two", second, third, participant=desk.alpha)
    assert totals("holder_name", "counted") == [("One, Two", 600)]


def test_a_firms_group_follows_its_member_across_participants(desk):
    first, second = calls(desk, "A1", 200), calls(desk, "A2", 200)
    group("Same person", first, calls(desk, "B1", 200, participant=desk.beta))
    group("Family", first, second, participant=desk.alpha)
    assert totals("participant", "counted") == [(None, 600)]


def test_membership_is_dated(desk):
    accounts = calls(desk, "A1", 300), calls(desk, "A2", 300)
    for account in accounts:
        desk.hold(account, 300, desk.series("call", "120"), MONDAY)
    group("Later", *accounts, participant=desk.alpha, joined_on=MONDAY)
    assert (totals("counted"), totals("counted", day=MONDAY)) == ([], [600])


def test_an_officer_declares_a_group_of_its_own_clients(desk, client):
    calls(desk, "A1", 300), calls(desk, "A2", 300), calls(desk, "B1", 300, participant=desk.beta)
    client.force_login(desk.user("officer"))
    fields = {"name": "Family", "reason": "concert", "participant": desk.beta.pk}
    address = client.post("/holder-groups/new/", fields).url
    assert "already has a group" in client.post("/holder-groups/new/", fields).text
    references = ("C-A1", "C-A2", "C-A2", "C-B1")
    assert [client.post(f"{address}members/new/", {"client": each}).status_code for each in references] == [
        302,
        302,
        200,
        200,
    ]
    assert totals("participant", "counted") == [(desk.alpha.pk, 600)]
    client.post(f"/holder-groups/members/{Member.unscoped.last().pk}/", {"remove": "on"})
    assert totals("counted") == []


@pytest.mark.parametrize(("role", "status"), [("officer", 400), ("clerk", 400), ("regulator", 201)])
def test_only_the_regulator_makes_a_group_without_a_participant(desk, client, role, status):
    client.force_login(desk.user(role))
    assert (
        client.post("/api/v1/holder-groups/", {"name": "G", "participant": None}, "application/json").status_code
        == status
    )


def test_uploads(desk):
    calls(desk, "A1", 300), calls(desk, "A2", 300)
    officer = desk.user("officer")
    for kind, text in [
        ("holder-groups", "group\nFamily"),
        ("holder-group-members", "group,client\nFamily,C-A1\nFamily,C-A2"),
    ] * 2:
        with desk.working():
            upload = send(kind, text, officer)
        assert errors(upload) == []
    assert (Member.unscoped.count(), totals("holder_name", "counted")) == (2, [("Family", 600)])


@pytest.mark.parametrize(
    ("first", "second", "reasons"),
    [
        ({"identifier": "ab-123"}, {"identifier": "AB 123"}, ["Same identifier"]),
        ({"identifier": "N/A"}, {"identifier": "n/a"}, []),
        ({"identifier": "000-000"}, {"identifier": "000-000"}, []),
        (
            {"name": "Côté, Léa", "address": "1, rue A"},
            {"name": "LEA COTE", "address": "1 Rue A"},
            ["Same name and address"],
        ),
        ({"name": "Léa Côté", "address": "1 rue A"}, {"name": "Léa Côté", "address": "2 rue A"}, []),
        ({"name": "Léa Côté", "address": ""}, {"name": "Léa Côté", "address": ""}, []),
        ({"name": "Léa", "identifier": "7"}, {"name": "Léa", "identifier": "7"}, ["Same identifier"]),
    ],
)
def test_who_is_suggested(desk, first, second, reasons):
    desk.account("A1", **first), desk.account("B1", participant=desk.beta, **second)
    assert [each.reason for each in suggestions.suggestions(DAY)] == reasons


def test_the_regulator_links_or_dismisses_a_suggestion(desk, client):
    calls(desk, "A1", 40_000, identifier="7"), calls(desk, "B1", 40_000, participant=desk.beta, identifier="7")
    client.force_login(desk.user("regulator"))
    (suggestion,) = client.get("/api/v1/suggested-links/").json()["results"]
    assert "Client B1" in client.get("/holder-groups/suggestions/").text
    client.post("/holder-groups/suggestions/", {"dismiss": suggestion["likeness"]})
    assert suggestions.suggestions(DAY) == []

    desk.account("B2", participant=desk.beta, identifier="7")
    for _ in range(2):
        client.post("/holder-groups/suggestions/", {"link": suggestion["likeness"]})
    assert HolderGroup.unscoped.get().members.count() == 3
    assert (suggestions.suggestions(DAY), open_kinds()) == ([], ["market_limit_breach"])
