import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from rest_framework.test import APIClient

from accounts.access.models import Token
from accounts.access.tokens import issue
from tabular import problems
from tests.accounts.uploads.sending import POSITIONS, held


@pytest.fixture
def api(desk):
    """An administrator's token, narrowed to one firm."""
    desk.account("A1")
    secret = issue(Token(owner=desk.user("administrator"), name="Feed", role="officer", participant=desk.alpha))
    return APIClient(HTTP_AUTHORIZATION=f"Bearer {secret}")


def post(api, content=POSITIONS, **fields):
    file = SimpleUploadedFile("positions.csv", content.encode())
    return api.post(
        "/api/v1/uploads/", {"kind": "positions", "date": "2005-10-21", "file": file, **fields}, "multipart"
    )


def test_a_file_is_sent_polled_restated_and_confirmed(desk, api):
    with desk.working():
        sent = post(api, "Cpte;symbol;quantity\nA1;USD;1,200\n", mapping='{"Cpte": "account"}')
    address = sent["Location"]
    assert (sent.status_code, sent.json()["state"], api.get(address).json()["state"]) == (202, "checking", "refused")
    [problem] = api.get(f"{address}problems/").json()["results"]
    assert (problem["row"], problem["column"]) == (2, "quantity")
    assert api.post(f"{address}confirm/").json()["error"]["code"] == "conflict"

    with desk.working():
        api.post(f"{address}restate/", {"decimal_mark": "point"})
    preview = api.get(address).json()
    assert (preview["state"], preview["participant"]) == ("ready", "ALPHA")
    assert preview["report"]["sample"] == [{"row": 2, "values": ["A1", "USD", "1,200"]}]
    with desk.working():
        api.post(f"{address}confirm/")
    assert held() == ["A1: +1200 USD"]


@pytest.mark.parametrize(
    "fields",
    [
        {"participant": "BETA"},
        {"kind": "nothing"},
        {"mapping": "{"},
        {"mapping": '{"a": 1.5, "\\u0000": ""}'},
        {"encoding": "rot13"},
        {"date": "tomorrow"},
    ],
)
def test_a_bad_request_names_its_field(api, fields):
    response = post(api, **fields)
    assert response.status_code == 400
    assert response.json()["error"]["details"][0]["field"] == next(iter(fields))


def test_a_request_beyond_the_limit_is_refused_before_it_is_stored(api, settings, monkeypatch):
    settings.FILE_UPLOAD_HANDLERS = ["accounts.uploads.handlers.SizeLimit", *settings.FILE_UPLOAD_HANDLERS]
    assert post(api).status_code == 202
    monkeypatch.setattr(problems, "MAX_BYTES", 1024**2)
    assert post(api, "x" * 2 * 1024**2).json()["error"]["message"] == "The file is larger than 1 MB. Split it."


def test_the_tables_tell_their_columns_and_who_may_send_them(api):
    tables = {each["name"]: each for each in api.get("/api/v1/tables/").json()}
    assert (tables["cash"]["may_send"], tables["prices"]["may_send"]) == (True, False)
    assert [each["key"] for each in tables["cash"]["columns"] if each["required"]] == ["account", "amount"]
    assert post(api, kind="prices").status_code == 403
