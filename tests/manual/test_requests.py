"""The API takes the manual's sample requests, and gives its sample answers."""

import json

import pytest

from tests.desk import DAY
from tests.securities import holder, result, security


@pytest.fixture
def post(client, desk):
    client.force_login(desk.user("officer"))

    def send(route, body, status=200):
        with desk.working():
            response = client.post(route, body, content_type="application/json")
        assert response.status_code == status, response.text
        return response.json()

    return send


@pytest.fixture
def spread(desk):
    """Ten written calls at 120, hedged by ten at 121. They need $60 a spread, and $360 a call alone."""
    return holder(desk, (-10, desk.series("call", "120", "1.00")), (10, desk.series("call", "121", "0.60")))


def test_a_what_if(example, post, spread):
    answer = post("/api/v1/what-if/", json.loads(example) | {"account": spread.pk})
    assert answer["after"]["requirement"] == f"{6 * 60 + 4 * 360}.00"


def test_an_order_check(example, post, spread):
    answer = post("/api/v1/order-checks/", json.loads(example))
    assert (answer["verdict"], answer["margin"]["added"]) == ("permitted", f"{500 * 360}.00")


def test_studies(example, post, client, desk, spread):
    ids = {"account": spread.pk, "underlying": desk.usd.pk}
    for line in example.splitlines():
        _, route, text = line.split(maxsplit=2)
        study = post(route, {key: ids.get(key, value) for key, value in json.loads(text).items()}, status=202)
        assert client.get(f"/api/v1/studies/{study['id']}/").json()["status"] == "done"


def test_the_shape_of_an_error(example, post, desk):
    row = {"date": DAY, "account": desk.account("A1").pk, "series": desk.series("call", "120").pk, "quantity": "0.5"}
    assert post("/api/v1/positions/", row, status=400) == json.loads(example)


def test_own_records_on_a_result(example, upload, client, desk):
    security("XYZ", close="20")
    book = "Account,Symbol,Quantity,Price,Reduced margin\nA1,ABC,100,10,yes\nA1,XYZ,100,21.01,"
    upload("book", book, f"--participant ALPHA --date {DAY}")
    client.force_login(desk.user("officer"))
    answer = client.get(f"/api/v1/account-results/{result(desk.alpha.accounts.get()).pk}/").json()
    shown = json.loads(example)
    assert {key: answer[key] for key in shown} == shown
