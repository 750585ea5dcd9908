from decimal import Decimal

import pytest
from django.urls import reverse

from margin.studies.models import Study
from margin.studies.requests import request_stress


@pytest.fixture
def ask(client, book):
    client.force_login(book.user("regulator"))

    def ask(kind, **fields):
        with book.working():
            response = client.post(reverse(f"studies:{kind}"), {"date": "2005-10-21", **fields})
        return client.get(response.url).text if response.status_code == 302 else response.text

    return ask


def test_a_stress_test_is_asked_for_read_and_exported(ask, client, book):
    shown = ask("stress", key_0=book.usd.pk, value_0="-10", title="<b>Fall</b>")
    assert "$594,360.00" in shown
    assert "&lt;b&gt;Fall" in shown
    assert "Excess capital after" in shown
    study = Study.unscoped.get()
    for name, figure in ("participants", "594360.00"), ("accounts", "3240.00"), ("articles", ",35640.00,"):
        assert figure in client.get(reverse(f"studies:{name}", args=[study.pk]), {"export": "csv"}).getvalue().decode()


def test_half_a_row_is_not_dropped_in_silence(ask):
    assert "Fill in both boxes" in ask("stress", currency_move="5", value_1="-10")
    assert "No positions have been received" in ask("stress", currency_move="5", date="2005-10-20")


def test_an_impact_study_shows_what_was_changed(ask):
    assert "0.75% → 1.00%" in ask("impact", key_0="currency_floor", value_0="1")


def test_a_breaking_point_by_account_number(ask, book):
    asked = {"participant": book.alpha.pk, "underlying": book.usd.pk}
    assert "7.22%" in ask("breaking-point", account="CLIENT", **asked)
    assert "no account with that number" in ask("breaking-point", account="NONE", **asked)


def test_the_api_gives_a_study_to_poll(client, book):
    client.force_login(book.user("officer"))
    with book.working():
        asked = {"date": "2005-10-21", "moves": {"USD": "-10"}}
        response = client.post("/api/v1/studies/stress/", asked, content_type="application/json")
    assert (response.status_code, response.json()["status"]) == (202, "running")
    key = response.json()["id"]
    assert client.get(f"/api/v1/studies/{key}/").json()["status"] == "done"
    [row] = client.get("/api/v1/study-accounts/", {"study": key, "falls_deficient": "true"}).json()["results"]
    assert row["deficiency_after"] == "3240.00"
    too_far = client.post("/api/v1/studies/stress/", asked | {"price_move": -100}, content_type="application/json")
    assert too_far.status_code == 400


def test_only_its_author_deletes_a_study(client, book, study):
    address = f"/api/v1/studies/{study(request_stress, 'officer', price_move=Decimal(1)).pk}/"
    for role, status in ("regulator", 403), ("officer", 204):
        client.force_login(book.user(role))
        assert client.delete(address).status_code == status
