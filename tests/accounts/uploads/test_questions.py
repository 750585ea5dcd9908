import datetime
import json
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.urls import reverse
from rest_framework.test import APIClient

from accounts.access.models import Token
from accounts.access.tokens import issue
from accounts.models import Participant, User
from accounts.uploads.advice import for_pages, for_the_api
from accounts.uploads.models import Upload
from config.reference import load_reference_tables
from tabular.kinds import load
from tabular.wording import Message
from tests.accounts.uploads.sending import send
from tests.browsing import faults, sign_in
from tests.desk import DAY, PASSWORD

BOOK = "date,symbol,price,quantity\n2005-10-21,XYZ,,1\n2005-10-21,RY,80,1\n2005-10-21,BOND1,99,1\n"
FAULTY = BOOK + "2005-10-21,A,5,x\n2005-10-21,B,5,y\n2005-10-21,C,5,y\n"
PRICES = b"symbol,price\nXYZ,25\n"


@pytest.fixture
def preview(desk, client, quotes):
    client.force_login(desk.user("officer"))
    return lambda content=BOOK: send("book", content, desk.user("officer"), apply=False)


@pytest.fixture
def answer(desk, client):
    """Send the preview's form as a browser would, with some boxes changed."""

    def post(upload, step="check", language="en", boxes=(), **fields):
        headers = {"accept-language": language}
        form = client.get(upload.get_absolute_url(), headers=headers).context["form"]
        data = {box.name: box.value() for box in form}
        for index, each in enumerate(upload.report["questions"]):
            data[f"answer_{index}"] = dict(boxes).get(f"{each['subject']}:{each['column']}", data[f"answer_{index}"])
        data = {name: value for name, value in (data | fields).items() if value}
        with desk.working():
            response = client.post(reverse("uploads:answer", args=[upload.pk]), data | {"step": step}, headers=headers)
        upload.refresh_from_db()
        return response

    return post


@pytest.fixture
def api(desk, quotes):
    secret = issue(Token(owner=desk.user("administrator"), name="Feed", role="officer", participant=desk.alpha))
    return APIClient(HTTP_AUTHORIZATION=f"Bearer {secret}")


def call(desk, api, address, data=None, format="multipart"):
    with desk.working():
        response = api.post(address, data, format)
    assert response.status_code == 202, response.content
    return api.get(response["Location"]).json(), response["Location"]


def create(desk, api, content=BOOK, **fields):
    file = SimpleUploadedFile("book.csv", content.encode())
    return call(desk, api, "/api/v1/uploads/", {"kind": "book", "file": file, **fields})


def test_apply_takes_fresh_answers_in_one_step(preview, answer, quotes, client, desk):
    upload = preview()
    boxes = {"XYZ:price": "1 234,5", "XYZ:reduced": "on", "RY:reduced": "", "BOND1:rate": "3,125"}
    answer(upload, "apply", "fr", boxes | {"BOND1:maturity": "2035-12-01", "BOND1:issuer": "canada"})
    assert (upload.state, upload.date, upload.answers["BOND1"]["rate"]) == ("applied", DAY, "3.125%")
    assert quotes.applied == {
        "XYZ": {"price": Decimal("1234.5"), "reduced": True},
        "RY": {"price": 80, "reduced": False},
        "BOND1": {"price": 99, "rate": Decimal("3.125"), "maturity": datetime.date(2035, 12, 1), "issuer": "canada"},
    }
    assert f"/participants/{desk.alpha.pk}/?date={DAY}" in client.get(upload.get_absolute_url()).text


@pytest.mark.parametrize("language", ["en", "fr"])
def test_an_answer_stays_on_the_form_and_can_be_taken_back(preview, answer, language):
    upload = preview()
    answer(upload, language=language, boxes={"XYZ:price": "1.125", "BOND1:rate": "0.3%"})
    answer(upload, language=language)
    assert {key: Decimal(text.strip("%")) for each in upload.answers.values() for key, text in each.items()} == {
        "price": Decimal("1.125"),
        "rate": Decimal("0.3"),
    }
    assert upload.date is None
    answer(upload, language=language, boxes={"XYZ:price": "", "BOND1:rate": ""})
    assert (upload.state, upload.answers) == ("ready", {})


@pytest.mark.parametrize(
    "boxes",
    [
        *({"XYZ:price": text} for text in ("1,200", "-1", "NaN", "1e999999", "5%")),
        *({"BOND1:rate": text} for text in ("0.3", "101")),
        {"BOND1:maturity": "03/04/2035"},
        {"BOND1:issuer": "mars"},
    ],
)
def test_a_doubtful_answer_is_refused_on_the_form(preview, answer, boxes):
    upload = preview()
    assert len(answer(upload, "apply", boxes=boxes).context["form"].errors) == 1
    assert (upload.state, upload.answers) == ("ready", {})


def test_a_form_from_an_earlier_check_is_not_taken(preview, answer):
    upload = preview()
    answer(upload, "apply", boxes={"XYZ:price": "25"}, check="2005-10-21T00:00:00")
    assert (upload.state, upload.answers) == ("ready", {})


def test_a_file_of_prices_is_added_kept_and_removed(preview, answer, client, desk):
    upload = preview()
    answer(upload, market=[SimpleUploadedFile("prix.xml", PRICES), SimpleUploadedFile("again.csv", PRICES)])
    [kept] = upload.market_files.all()
    assert "price" not in {each["column"] for each in upload.report["questions"]}
    original = reverse("uploads:original", args=[upload.pk])
    response = client.get(original, {"market": kept.pk})
    assert (response.getvalue(), response["Content-Type"]) == (PRICES, "application/octet-stream")
    assert client.get(reverse("uploads:original", args=[preview().pk]), {"market": kept.pk}).status_code == 404
    answer(upload, **{f"remove_market_{kept.pk}": "on"})
    assert "price" in {each["column"] for each in upload.report["questions"]}


def test_the_rest_is_applied_at_the_senders_word(preview, answer, client, quotes):
    upload = preview(FAULTY)
    [group] = client.get(upload.get_absolute_url()).context["problems"]["groups"]
    assert (group["rows"], group["cause"]) == ("5, 6, 7", "“…” is not a number.")
    answer(upload, "apply")
    assert (upload.state, quotes.applied) == ("refused", None)
    answer(upload, "rest")
    assert (upload.state, upload.problem_count, upload.set_aside_count) == ("applied", 0, 3)
    assert "without the rows set aside" in client.get(upload.get_absolute_url()).text


def test_the_date_is_asked_on_the_preview(preview, answer):
    upload = preview("symbol,price\nXYZ,1\n")
    answer(upload, "apply", date=DAY)
    assert (upload.state, upload.date) == ("applied", DAY)


def test_questions_left_open_can_be_answered_later(preview, answer, client, desk, quotes):
    upload = preview()
    answer(upload, "apply")
    with desk.working():
        client.post(reverse("uploads:resend", args=[upload.pk]))
    again = Upload.unscoped.latest("pk")
    assert (again.state, again.sha256, again.sent_by_firm) == ("unchanged", upload.sha256, True)
    answer(again, "apply", boxes={"XYZ:price": "25"})
    assert (again.state, quotes.applied["XYZ"]) == ("applied", {"price": 25})


def test_questions_are_capped_and_optional_ones_crowd_out_no_other(preview, client, monkeypatch):
    monkeypatch.setattr(load, "MOST_QUESTIONS", 2)
    upload = preview("date,symbol,price\n" + "".join(f"{DAY},S{n},1\n" for n in range(5)) + f"{DAY},X,\n" * 2)
    assert [each["subject"] for each in upload.report["questions"]] == ["X", "S0", "S1"]
    assert "once these are answered: 4." in client.get(upload.get_absolute_url()).text


def test_the_settings_skip_an_unknown_header_and_keep_the_answers(preview, answer, client, desk):
    upload = preview()
    answer(upload, boxes={"XYZ:price": "25"})
    settings = {"default_column_0": "quantity", "default_value_0": "1,200"}
    address = reverse("uploads:restate", args=[upload.pk])
    assert list(client.post(address, settings).context["form"].errors) == ["default_value_0"]
    client.post(address, settings | {"default_value_0": "12"})
    upload.refresh_from_db()
    assert (upload.conventions["defaults"], upload.answers) == ({"quantity": "12"}, {"XYZ": {"price": "25"}})

    desk.account("A1")
    cash = send("cash", "account,balance,DR/CR\nA1,500,DR\n", desk.user("officer"), date=DAY, apply=False)
    shown = client.get(cash.get_absolute_url()).text
    assert ("(“Change import settings”)" in shown, "--map" in shown) == (True, False)
    with desk.working():
        client.post(reverse("uploads:restate", args=[cash.pk]), {"date": DAY, "header_2": "-"})
    cash.refresh_from_db()
    assert cash.state == "ready"


def test_advice_names_a_control_and_leaves_a_users_text_alone():
    message = Message("“{text}”: give it (--set COLUMN=VALUE), or use --market FILE.", text="a (--map b)")
    assert for_pages(message) == "“a (--map b)”: give it (“Change import settings”), or use “Add files of prices”."
    assert for_the_api(Message("Say (--date-order dmy).")).endswith("on the page, date_order in the API).")


def test_the_api_asks_and_takes_answers_prices_and_the_word_to_skip(desk, api, quotes):
    upload, address = create(desk, api, FAULTY, answers='{"BOND1": {"rate": 3.10}}', defaults='{"quantity": "1"}')
    asked = {(each["subject"], each["column"]): each for each in upload["report"]["questions"]}
    assert (upload["state"], upload["report"]["can_skip"], upload["defaults"]) == ("refused", True, {"quantity": "1"})
    assert (asked["XYZ", "price"]["required"], asked["BOND1", "rate"]["answer"]) == (True, "3.10")
    [cause] = api.get(f"{address}causes/").json()["results"]
    assert (cause["rows"], [each["rows"] for each in cause["cases"]]) == ([5, 6, 7], [[5], [6, 7]])

    said = {"answers": {"XYZ": {"reduced": True}, "ZZZ": {"price": 1}}, "skip_unusable": True}
    upload, _ = call(desk, api, f"{address}restate/", said, "json")
    assert upload["report"]["cautions"] == ["These answers match no question about this file: ZZZ:price"]
    upload, _ = call(desk, api, f"{address}restate/", {"market": SimpleUploadedFile("p.csv", PRICES), "apply": True})
    assert (upload["state"], upload["date"], upload["market"][0]["file_name"]) == ("applied", str(DAY), "p.csv")
    assert quotes.applied["XYZ"] == {"price": 25, "reduced": True}
    assert api.get(f"{address}set-aside/").json()["results"] == [cause]


def test_an_ambiguous_answer_by_the_api_refuses_the_file(desk, api):
    upload, address = create(desk, api, answers='{"XYZ": {"price": "1,200"}}', apply=True)
    assert upload["state"] == "refused"
    assert "is ambiguous" in api.get(f"{address}problems/").json()["results"][0]["cause"]


@pytest.mark.parametrize(
    "fields",
    [
        *({"answers": text} for text in ("[]", '{"a": 1}', '{"a": {"b": []}}', '{"a": {"b": "\\u0000"}}')),
        {"defaults": '{"name": "x"}'},
        {"skip_unusable": True},
        {"market": SimpleUploadedFile("p.csv", PRICES)},
    ],
)
def test_what_a_table_does_not_take_is_a_bad_request(api, fields):
    file = SimpleUploadedFile("c.csv", b"reference,name\n1,A\n")
    response = api.post("/api/v1/uploads/", {"kind": "clients", "file": file, **fields}, "multipart")
    assert response.status_code == 400
    assert response.json()["error"]["details"][0]["field"].startswith(next(iter(fields)))


def test_the_worker_has_the_tokens_rights_and_not_its_owners(desk, api, quotes):
    def rights():
        user = quotes.last.user
        return user.is_superuser, user.participant, user.has_perm("products.add_price"), quotes.last.for_a_firm

    _, address = create(desk, api)
    assert rights() == (False, desk.alpha, False, True)
    call(desk, api, f"{address}confirm/")
    assert rights() == (False, desk.alpha, False, True)
    assert User.objects.get(pk=desk.user("administrator").pk).is_superuser


def test_the_command_prints_questions_and_takes_their_answers(desk, quotes, tmp_path, capsys):
    (tmp_path / "book.csv").write_text(FAULTY)
    (tmp_path / "prices.csv").write_bytes(PRICES)
    command = ("upload", "book", str(tmp_path / "book.csv"), "--participant", "ALPHA")
    with pytest.raises(CommandError):
        call_command(*command)
    told = capsys.readouterr().err
    assert told.startswith("Rows 5, 6, 7, column quantity: “…” is not a number.\n  Row 5: x\n  Rows 6, 7: y\n")
    assert all(each in told for each in ("--answer XYZ:price=", "--skip-unusable"))
    options = ("--skip-unusable", "--market", str(tmp_path / "prices.csv"), "--answer", "BOND1:issuer=canada")
    call_command(*command, *options)
    printed = capsys.readouterr().out
    assert all(each in printed for each in ("Rows set aside", "BOND1:maturity="))
    assert (quotes.applied["XYZ"]["price"], quotes.applied["BOND1"]["issuer"]) == (25, "canada")
    call_command(*command, *options, "--json", "--set", "quantity=1")
    assert json.loads(capsys.readouterr().out)["set_aside"][0]["rows"] == [5, 6, 7]


@pytest.mark.parametrize(("fields", "faulty"), [({"new_code": "alpha"}, "new_code"), ({"new_name": ""}, "new_name")])
def test_a_new_participant_is_checked(desk, client, quotes, fields, faulty):
    client.force_login(desk.user("clerk"))
    sent = {"file": SimpleUploadedFile("b.csv", BOOK.encode()), "new_code": "NEW", "new_name": "New"} | fields
    assert list(client.post(reverse("uploads:new", args=["book"]), sent).context["form"].errors) == [faulty]


def test_an_officer_names_no_participant(preview, client):
    sent = {"file": SimpleUploadedFile("b.csv", BOOK.encode()), "new_code": "NEW", "new_name": "New"}
    client.post(reverse("uploads:new", args=["book"]), sent)
    assert (Upload.unscoped.get().participant.code, Participant.unscoped.count()) == ("ALPHA", 2)


def test_from_an_empty_desk_to_a_firms_page(transactional_db, page, quotes):
    load_reference_tables()
    sign_in(page, User.objects.create_superuser("boss", password=PASSWORD))
    page.get_by_role("link", name="Upload a book").click()
    page.get_by_label("File", exact=True).set_input_files({"name": "b.csv", "mimeType": "", "buffer": FAULTY.encode()})
    page.get_by_label("New participant’s code").fill("NEW")
    page.get_by_label("New participant’s name").fill("New Securities")
    assert faults(page) == []
    page.get_by_role("button", name="Check the file").click()
    page.get_by_label("XYZ: Price").fill("25.10")
    assert faults(page) == []
    page.get_by_role("button", name="Apply the rest").click()
    page.get_by_role("link", name="See the figures of New Securities").click()
    page.get_by_role("heading", name="New Securities").first.wait_for()
    assert quotes.applied["XYZ"] == {"price": Decimal("25.10")}
