import os
import subprocess
import sys

import pytest
from django.core.cache import cache
from django.core.management import call_command
from drf_spectacular.generators import SchemaGenerator
from rest_framework.throttling import UserRateThrottle

from tests.margin.dashboard.routes import furnish

pytestmark = pytest.mark.long

# Raise it for a deeper search.
EXAMPLES = os.environ.get("SCHEMATHESIS_EXAMPLES", "3")


def test_the_schema_is_valid_and_describes_every_route_without_a_warning(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yaml")
    assert "/api/v1/account-results/{id}/" in (tmp_path / "schema.yaml").read_text(encoding="utf-8")


@pytest.mark.django_db(transaction=True, reset_sequences=True)
def test_schemathesis_finds_no_server_error(live_desk, live_server, client, tmp_path, monkeypatch):
    monkeypatch.setattr(UserRateThrottle, "THROTTLE_RATES", {"user": None})
    with live_desk.working():
        furnish(live_desk)
    client.force_login(live_desk.user("administrator"))
    session, csrf = client.cookies["sessionid"].value, "x" * 32
    (tmp_path / "schemathesis.toml").write_text("[parameters]\nid = 1\n")
    # As a file, since Schemathesis waits only ten seconds for an address.
    (tmp_path / "schema.json").write_bytes(client.get("/api/v1/schema/", HTTP_ACCEPT="application/json").content)
    command = [
        *(sys.executable, "-m", "schemathesis.cli", "run", "schema.json", "--url", live_server.url),
        *("--header", f"Cookie: sessionid={session}; csrftoken={csrf}", "--header", f"X-CSRFToken: {csrf}"),
        *("--checks", "not_a_server_error,response_schema_conformance", "--phases", "fuzzing", "--mode", "all"),
        *("--max-examples", EXAMPLES, "--seed", "9601", "--suppress-health-check", "all", "--no-shrink", "--no-color"),
        *("--request-timeout", "120", "--warnings", "off"),
    ]
    environment = os.environ | {"NO_PROXY": "*"}
    run = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stdout + run.stderr


def test_a_caller_who_asks_too_often_is_told_to_wait(desk, client, monkeypatch):
    monkeypatch.setattr(UserRateThrottle, "THROTTLE_RATES", {"user": "2/minute"})
    cache.clear()
    client.force_login(desk.user("clerk"))
    *allowed, refused = (client.get("/api/v1/users/me/") for _ in range(3))
    assert [response.status_code for response in allowed] == [200, 200]
    assert (refused.status_code, refused.json()["error"]["code"]) == (429, "throttled")
    assert int(refused["Retry-After"]) <= 60


def test_the_schema_is_made_once_and_still_kept_from_strangers(desk, client, monkeypatch):
    made = []
    monkeypatch.setattr(SchemaGenerator, "get_schema", lambda *_, **__: made.append(1) or {"openapi": "3.0.3"})
    cache.clear()
    for role in ("clerk", "officer"):
        client.force_login(desk.user(role))
        response = client.get("/api/v1/schema/", headers={"Accept": "application/json"})
        assert (response.json(), "no-store" in response["Cache-Control"]) == ({"openapi": "3.0.3"}, True)
    assert len(made) == 1
    assert client.get("/api/v1/schema/").content.startswith(b"openapi:")
    client.logout()
    assert client.get("/api/v1/schema/").status_code == 401
    cache.clear()
