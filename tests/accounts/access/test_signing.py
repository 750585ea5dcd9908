import re
import time
from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.core.cache import cache
from django.db.models import F
from django.test import Client

from accounts.audit.models import Event
from tests.desk import PASSWORD

NEW_PASSWORD = "quite another phrase"


def sign_in(client, name="clerk", password=PASSWORD, **extra):
    return client.post("/sign-in/", {"username": name, "password": password}, **extra)


def is_inside(client):
    return client.get("/profile/").status_code == 200


@pytest.fixture
def clerk(desk):
    cache.clear()
    return desk.user("clerk")


def test_sign_in_goes_on_to_the_page_asked_for_but_never_to_another_site(clerk, client):
    credentials = {"username": "clerk", "password": PASSWORD}
    assert client.post("/sign-in/", credentials | {"next": "/tokens/"}).url == "/tokens/"
    assert client.post("/sign-in/", credentials | {"next": "https://example.org/"}).url == "/"


def test_five_failures_lock_the_name_from_any_address_and_no_other_name(desk, clerk, client):
    desk.user("auditor")
    for attempt in range(5):
        sign_in(client, password="wrong", REMOTE_ADDR=f"127.0.0.{attempt + 1}")
    assert sign_in(client).status_code == 429
    assert not is_inside(client)
    assert Event.unscoped.filter(action="locked_out", username="clerk").exists()
    sign_in(client, "auditor")
    assert is_inside(client)


def test_the_lock_ends_after_fifteen_minutes(clerk, client):
    for _ in range(5):
        sign_in(client, password="wrong")
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=16))
    sign_in(client)
    assert is_inside(client)


def test_the_administrator_unlocks(desk, clerk, client):
    for _ in range(5):
        sign_in(client, password="wrong")
    administrator = Client()
    administrator.force_login(desk.user("administrator"))
    administrator.post("/admin/accounts/user/", {"action": "unlock", "_selected_action": clerk.pk})
    sign_in(client)
    assert is_inside(client)


def test_a_reset_link_works_once_and_ends_other_sessions(clerk, client, mailoutbox, settings):
    elsewhere = Client()
    sign_in(elsewhere)
    client.post("/password-reset/", {"email": clerk.email})
    link = re.search(rf"{settings.SITE_URL}(\S+)", mailoutbox[0].body)[1]
    client.post(client.get(link).url, {"new_password1": NEW_PASSWORD, "new_password2": NEW_PASSWORD})

    assert not is_inside(elsewhere)
    assert "already been used" in Client().get(link, follow=True).text
    sign_in(client, password=NEW_PASSWORD)
    assert is_inside(client)


def test_asking_for_a_reset_tells_nothing_and_cannot_flood(clerk, client, mailoutbox):
    for address in (clerk.email, clerk.email.upper(), "nobody@example.org"):
        assert "a link is on its way" in client.post("/password-reset/", {"email": address}, follow=True).text
    assert len(mailoutbox) == 1


def test_a_short_password_is_refused(clerk, client):
    sign_in(client)
    change = {"old_password": PASSWORD, "new_password1": "zq8!rT", "new_password2": "zq8!rT"}
    assert "at least 12" in client.post("/profile/password/", change).context["form"].errors["new_password2"][0]


@pytest.mark.parametrize(
    ("minutes_between_visits", "visits", "still_inside"),
    [(59, 2, True), (61, 1, False), (50, 14, True), (50, 15, False)],
)
def test_a_session_ends_when_idle_and_when_old(
    clerk, client, monkeypatch, minutes_between_visits, visits, still_inside
):
    sign_in(client)
    start = time.time()
    for visit in range(1, visits + 1):
        monkeypatch.setattr(time, "time", lambda visit=visit: start + 60 * minutes_between_visits * visit)
        inside = is_inside(client)
    assert inside == still_inside


def test_a_page_that_polls_does_not_keep_a_session_alive(clerk, client, monkeypatch):
    sign_in(client)
    start = time.time()
    for minutes in (40, 80):
        monkeypatch.setattr(time, "time", lambda minutes=minutes: start + 60 * minutes)
        response = client.get("/profile/", headers={"HX-Request": "true"})
    assert response["HX-Refresh"] == "true"


def test_an_inactive_user_is_out_at_once(clerk, client):
    sign_in(client)
    clerk.is_active = False
    clerk.save()
    assert not is_inside(client)


def test_the_language_switch_changes_pages_and_e_mails(clerk, client):
    sign_in(client)
    assert "Votre profil" in client.post("/language/", {"language": "fr", "next": "/profile/"}, follow=True).text
    clerk.refresh_from_db()
    assert clerk.language == "fr"


def test_pages_are_private_and_allow_nothing_inline_or_foreign(clerk, client):
    sign_in(client)
    for url in ("/sign-in/", "/profile/", "/admin/", "/api/v1/docs/", "/api/v1/tokens/"):
        response = client.get(url)
        policy = response["Content-Security-Policy"]
        assert "default-src 'none'" in policy
        assert not re.search(r"unsafe|\*|http", policy)
        assert "no-store" in response["Cache-Control"]


def test_the_administrator_adds_an_officer_and_no_one_else_can(desk, clerk, client):
    officer = {"username": "new", "password1": NEW_PASSWORD, "password2": NEW_PASSWORD, "language": "fr"}
    officer |= {"role": "officer", "participant": desk.alpha.pk, "is_active": "on"}
    sign_in(client)
    assert client.post("/admin/accounts/user/add/", officer).status_code == 403
    client.force_login(desk.user("administrator"))
    assert client.post("/admin/accounts/user/add/", officer | {"participant": ""}).status_code == 200
    assert client.post("/admin/accounts/user/add/", officer).status_code == 302
    sign_in(client, "new", NEW_PASSWORD)
    assert client.get("/api/v1/users/me/").json() == {
        "username": "new",
        "role": "officer",
        "participant": desk.alpha.pk,
    }
