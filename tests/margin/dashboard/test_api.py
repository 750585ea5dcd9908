from accounts.positions.models import Position
from accounts.positions.snapshots import new_version
from margin.findings.models import Finding
from rates.products.models import Price
from tests.desk import DAY


def send(client, method, path, body=""):
    return getattr(client, method)(f"/api/v1/{path}", body, content_type="application/json")


def rows(client, path):
    return client.get(f"/api/v1/{path}").json()["results"]


def faults(response):
    assert (response.status_code, response.json()["error"]["code"]) == (400, "invalid")
    return [detail["field"] for detail in response.json()["error"]["details"]]


def test_a_book_entered_row_by_row_is_computed_and_explained(desk, signed_in):
    officer, call = signed_in("officer"), desk.series("call", "120", "1.00")
    holder = send(officer, "post", "clients/", {"participant": desk.alpha.pk, "reference": "007", "name": "N"}).json()
    account = {"participant": desk.alpha.pk, "number": "A1", "type": "client_margin", "client": holder["id"]}
    row = {"account": send(officer, "post", "accounts/", account).json()["id"], "date": str(DAY)}
    with desk.working():
        send(officer, "post", "positions/", row | {"series": call.pk, "quantity": -1})
        send(officer, "post", "cash-balances/", row | {"amount": 200.1})

    (result,) = rows(officer, f"account-results/?date={DAY}&state=under_margin")
    assert (result["requirement"], result["equity"], result["deficiency"]) == ("360.00", "100.10", "259.90")
    (line,) = officer.get(f"/api/v1/account-results/{result['id']}/").json()["lines"]
    assert (line["article"][:4], line["stated"]) == ("9603", "460.00")
    assert rows(officer, "capital-results/")[0]["excess"] == "749740.10"


def test_a_run_is_a_job_to_poll(desk, signed_in):
    officer = signed_in("officer")
    with desk.working():
        job = send(officer, "post", "run-requests/", {"date": str(DAY)})
        assert (job.status_code, job.json()["status"], job.json()["participant"]) == (202, "waiting", desk.alpha.pk)
    assert officer.get(job["Location"]).json()["status"] == "done"
    (capital,) = rows(officer, "capital-results/")
    assert (capital["excess"], capital["gaps"]) == (None, ["No positions have been received for Oct 21, 2005."])


def test_an_officer_cannot_point_at_another_firms_rows(desk, short_calls, signed_in):
    rival, call = signed_in("officer", desk.beta), desk.series("call", "120")
    position = {"account": short_calls.pk, "date": str(DAY), "series": call.pk, "quantity": 1}
    own = rows(rival, "accounts/")[0]["id"]
    assert faults(send(rival, "post", "positions/", position)) == ["account"]
    assert faults(send(rival, "patch", f"accounts/{own}/", {"participant": desk.alpha.pk})) == ["participant"]
    assert faults(send(rival, "patch", f"accounts/{own}/", {"client": short_calls.client_id})) == ["client"]
    assert faults(send(rival, "post", "run-requests/", {"date": str(DAY), "participant": desk.alpha.pk}))
    assert rows(rival, f"positions/?account={short_calls.pk}") == []


def test_the_models_own_rules_hold_and_a_refusal_changes_nothing(desk, short_calls, signed_in):
    clerk, call = signed_in("clerk"), desk.series("call", "120")
    position = {"account": short_calls.pk, "date": str(DAY), "series": call.pk, "quantity": 1}
    for change, field in [
        ({"quantity": "0.5"}, "quantity"),
        ({"quantity": "NaN"}, "quantity"),
        ({"date": "2005-10-22"}, "date"),
        ({"date": "2006-01-10"}, "series"),
        ({"series": 10**30}, "series"),
        ({"series": None}, None),
    ]:
        assert faults(send(clerk, "post", "positions/", position | change)) == [field]
    dollars = {"product": call.product_id, "kind": "put", "expiry": "2005-12-16", "strike": "1.20"}
    assert faults(send(clerk, "post", "series/", dollars)) == ["strike"]
    assert {snapshot["date"] for snapshot in rows(clerk, "snapshots/")} == {str(DAY)}


def test_a_misspelt_filter_is_refused_rather_than_ignored(desk, signed_in):
    assert faults(signed_in("clerk").get("/api/v1/accounts/?participnt=1&page_size=5&q=a")) == ["participnt"]


def test_every_error_has_one_shape(short_calls, signed_in):
    clerk = signed_in("clerk")
    cash = {"account": short_calls.pk, "date": str(DAY), "amount": "1"}
    for response, status, code in [
        (send(clerk, "post", "clients/", "{"), 400, "parse_error"),
        (clerk.get("/api/v1/audit-events/"), 403, "permission_denied"),
        (clerk.get("/api/v1/clients/999/"), 404, "not_found"),
        (clerk.get("/api/v1/nothing/"), 404, "not_found"),
        (send(clerk, "delete", "clients/"), 405, "method_not_allowed"),
        (send(clerk, "delete", f"accounts/{short_calls.pk}/"), 409, "conflict"),
        (send(clerk, "post", "cash-balances/", cash), 409, "conflict"),
    ]:
        error = response.json()["error"]
        assert (response.status_code, error["code"], set(error)) == (status, code, {"code", "message", "details"})


def test_a_replaced_snapshot_can_be_read_but_not_changed(desk, short_calls, signed_in):
    old, officer = Position.unscoped.get(account=short_calls), signed_in("officer")
    new_version(desk.alpha.pk, DAY, "positions", None)
    assert rows(officer, "positions/") == []
    assert [row["quantity"] for row in rows(officer, f"positions/?snapshot={old.snapshot_id}")] == ["-5000.00"]
    assert send(officer, "patch", f"positions/{old.pk}/?snapshot={old.snapshot_id}", {"quantity": 1}).status_code == 404


def test_a_finding_is_worded_and_acknowledged_once(short_calls, signed_in):
    regulator = signed_in("regulator")
    (finding,) = rows(regulator, f"findings/?kind=capital_deficiency&is_open=true&open_on={DAY}")
    assert (finding["amount"], finding["message"][:34]) == ("950000.00", "Capital falls short by $950,000.00")
    path = f"findings/{finding['id']}/acknowledge/"
    assert send(regulator, "post", path, {"note": "Seen"}).json()["acknowledged_by"] == "regulator"
    assert send(regulator, "post", path, {"note": "Again"}).status_code == 409
    assert Finding.unscoped.get(pk=finding["id"]).note == "Seen"


def test_search_spans_the_tables_and_stays_within_the_callers_firm(desk, short_calls, signed_in):
    def names(client, text):
        groups = client.get("/api/v1/desk/search/", {"q": text}).json()
        return {name: [each["name"] for each in group["matches"]] for name, group in groups.items() if group["matches"]}

    regulator = signed_in("regulator")
    assert names(regulator, "helene cote") == {"clients": [str(short_calls.client)]}
    assert names(regulator, "usx 051216C120.00") == {"series": ["USX 051216C120.00"]}
    assert regulator.get("/api/v1/desk/search/?q=a1").json()["accounts"] == {
        "matches": [{"id": short_calls.pk, "name": "A1", "detail": desk.alpha.name}],
        "has_more": False,
    }
    assert faults(regulator.get("/api/v1/desk/search/?q=+")) == ["q"]
    assert names(signed_in("officer", desk.beta), "helene") == {}


def test_a_clerk_learns_what_is_missing_and_where_to_send_it(desk, signed_in):
    clerk = signed_in("clerk")
    with desk.working():
        call = desk.series("call", "120")
        Price.objects.filter(series=call).delete()
        desk.hold(desk.account("A1", "inventory"), -1, call)
        desk.hold(desk.account("B1", "inventory", desk.beta), 1, call)

    missing = clerk.get("/api/v1/desk/missing/").json()
    (task,) = (task for task in missing["tasks"] if not task["is_done"])
    assert (missing["date"], missing["is_complete"], task["route"]) == (str(DAY), False, "prices")
    assert task["lacks"] == [{"name": "USX 051216C120.00", "known": {"series": call.pk, "date": str(DAY)}}]
    assert {each["participant"] for each in missing["unfinished"] if each["gaps"]} == {desk.alpha.pk, desk.beta.pk}

    with desk.working():
        send(clerk, "post", f"{task['route']}/", task["lacks"][0]["known"] | {"value": "1.00"})
    assert clerk.get(f"/api/v1/desk/missing/?date={DAY}").json()["is_complete"]
    assert faults(clerk.get("/api/v1/desk/missing/?date=1066-10-14")) == ["date"]
