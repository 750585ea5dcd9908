import pytest
from django.test import Client
from django_otp.oath import totp
from django_otp.plugins.otp_totp.models import TOTPDevice

from accounts.access.models import SecondFactorRule
from tests.desk import PASSWORD


def signed_in(name="clerk"):
    client = Client()
    client.post("/sign-in/", {"username": name, "password": PASSWORD})
    return client


def code(steps_ahead=0):
    return f"{totp(TOTPDevice.objects.get().bin_key, drift=steps_ahead):06}"


@pytest.fixture
def recovery_codes(desk):
    desk.user("clerk")
    client = signed_in()
    client.get("/profile/second-factor/")
    return client.post("/profile/second-factor/", {"code": code()}).context["codes"]


def test_the_password_alone_opens_nothing(recovery_codes):
    client = signed_in()
    for url in ("/profile/", "/admin/", "/tokens/new/", "/profile/second-factor/", "/profile/second-factor/remove/"):
        assert client.get(url).url.startswith("/sign-in/code/")
    assert client.get("/api/v1/tokens/").json()["error"]["code"] == "second_factor_required"
    assert "sidebar" not in client.get("/sign-in/code/").text


def test_a_code_works_once(recovery_codes):
    once = code(1)
    first, second = signed_in(), signed_in()
    assert first.post("/sign-in/code/?next=/tokens/", {"code": once}).url == "/tokens/"
    assert first.get("/profile/").status_code == 200
    second.post("/sign-in/code/", {"code": once})
    assert second.get("/profile/").status_code == 302


def test_a_recovery_code_works_once(recovery_codes):
    for expected in (200, 302):
        client = signed_in()
        client.post("/sign-in/code/", {"code": recovery_codes[0].upper()})
        assert client.get("/profile/").status_code == expected


def test_guessing_is_slowed(recovery_codes, settings):
    settings.OTP_TOTP_THROTTLE_FACTOR = 60
    client = signed_in()
    client.post("/sign-in/code/", {"code": code(10)})
    client.post("/sign-in/code/", {"code": code(1)})
    assert client.get("/profile/").status_code == 302


def test_a_wrong_code_sets_nothing_up(desk):
    desk.user("clerk")
    client = signed_in()
    client.get("/profile/second-factor/")
    assert "This code is wrong" in client.post("/profile/second-factor/", {"code": code(10)}).text
    assert signed_in().get("/profile/").status_code == 200


@pytest.mark.parametrize("role", ["clerk", "administrator"])
def test_the_administrator_can_require_it_of_a_role(desk, role):
    desk.user(role)
    desk.user("auditor")
    SecondFactorRule.objects.create(role=role)
    client = signed_in(role)
    assert client.get("/admin/", follow=True).redirect_chain == [("/profile/second-factor/?next=/admin/", 302)]
    codes = client.post("/profile/second-factor/", {"code": code()}).context["codes"]
    assert client.get("/admin/").status_code == 200
    assert client.post("/profile/second-factor/remove/", {"code": codes[0]}).status_code == 403
    assert signed_in("auditor").get("/admin/").status_code == 200


def test_its_owner_removes_it_with_a_code(recovery_codes):
    client = signed_in()
    client.post("/sign-in/code/", {"code": recovery_codes[0]})
    client.post("/profile/second-factor/remove/", {"code": recovery_codes[1]})
    assert signed_in().get("/profile/").status_code == 200


def test_the_administrator_removes_a_lost_one(desk, recovery_codes):
    desk.user("administrator")
    action = {"action": "remove_second_factor", "_selected_action": desk.user("clerk").pk}
    signed_in("administrator").post("/admin/accounts/user/", action)
    assert signed_in().get("/profile/").status_code == 200
