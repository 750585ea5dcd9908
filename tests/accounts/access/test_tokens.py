import pytest
from django.core import serializers
from django.test import Client
from django.utils import timezone

from accounts.access.models import Token
from accounts.audit.models import Event
from accounts.models import User


def make(user, **fields):
    client = Client()
    client.force_login(user)
    return client.post("/tokens/new/", {"name": "Feed", **fields}).context.get("secret")


def program(secret):
    return Client(enforce_csrf_checks=True, headers={"Authorization": f"Bearer {secret}"})


def test_a_token_acts_in_its_owners_role_whatever_the_form_is_sent(desk):
    secret = make(desk.user("officer"), role="regulator", participant=desk.beta.pk)
    caller = program(secret).get("/api/v1/users/me/").json()
    assert (caller["role"], caller["participant"]) == ("officer", desk.alpha.pk)


def test_the_secret_is_stored_nowhere(desk):
    secret = make(desk.user("clerk"))
    assert secret[10:] not in serializers.serialize("json", [*Token.objects.all(), *Event.unscoped.all()])


def test_an_administrators_token_has_only_its_role_and_firm(desk):
    desk.account("A1"), desk.account("B1", participant=desk.beta)
    make(desk.user("administrator"), role="auditor")
    feed = program(make(desk.user("administrator"), role="officer", participant=desk.beta.pk))
    assert [account["number"] for account in feed.get("/api/v1/accounts/").json()["results"]] == ["B1"]
    assert feed.get("/api/v1/audit-events/").status_code == 403
    assert feed.get("/api/v1/tokens/").json()["count"] == 1
    assert User.objects.get(username="administrator").is_superuser


def test_only_an_officers_token_has_a_participant(desk):
    assert make(desk.user("administrator"), role="officer") is None
    assert make(desk.user("administrator"), role="clerk", participant=desk.alpha.pk) is None


def test_a_read_only_token_writes_nothing(desk):
    feed = program(make(desk.user("clerk"), is_read_only="on"))
    assert feed.get("/api/v1/tokens/").status_code == 200
    assert feed.post(f"/api/v1/tokens/{Token.objects.get().pk}/revoke/").status_code == 403


def test_a_token_opens_no_page(desk):
    assert program(make(desk.user("clerk"))).get("/tokens/new/").status_code == 302


@pytest.mark.parametrize(
    "end",
    [
        lambda desk, feed: feed.post(f"/api/v1/tokens/{Token.objects.get().pk}/revoke/"),
        lambda desk, feed: Token.objects.update(expires_on=timezone.localdate()),
        lambda desk, feed: User.objects.update(is_active=False),
        lambda desk, feed: User.objects.update(participant=desk.beta),
        lambda desk, feed: User.objects.update(role="clerk", participant=None),
    ],
    ids=["revoked", "expired", "owner left", "owner changed firm", "owner changed role"],
)
def test_a_token_stops_working(desk, end):
    feed = program(make(desk.user("officer")))
    assert feed.get("/api/v1/tokens/").status_code == 200
    end(desk, feed)
    refusal = feed.get("/api/v1/tokens/")
    assert (refusal.status_code, refusal.json()["error"]["code"]) == (401, "authentication_failed")


def test_nobody_but_its_owner_and_the_administrator_sees_or_revokes_it(desk, client):
    make(desk.user("clerk"))
    revoke = f"/tokens/{Token.objects.get().pk}/revoke/"
    client.force_login(desk.user("regulator"))
    assert client.post(revoke).status_code == 404
    client.force_login(desk.user("administrator"))
    client.post(revoke)
    assert not Token.objects.get().works
