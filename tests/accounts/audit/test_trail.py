import pytest
from django.contrib.admin.models import LogEntry
from django.core.exceptions import PermissionDenied

from accounts.audit.models import Event
from tabular.web.actions import Action, report
from tests.desk import PASSWORD


def rename(client, row, name):
    return client.patch(f"/api/v1/clients/{row.pk}/", {"name": name}, content_type="application/json")


def test_an_edit_is_found_by_an_auditor_with_who_and_what_changed(desk, client):
    holder = desk.account("A1", name="Old Name").client
    client.force_login(desk.user("officer"))
    rename(client, holder, "Hélène Côté")

    client.force_login(desk.user("auditor"))
    (event,) = client.get("/audit/?q=helene+cote").context["table"].data
    assert (event.username, event.action, event.participant) == ("officer-alpha", "changed", desk.alpha)
    assert event.address == "127.0.0.1"
    assert event.changes() == [("Name", "Old Name", "Hélène Côté")]
    assert "Old Name" in client.get(f"/audit/{event.pk}/").text


def test_an_edit_in_the_admin_is_recorded_once(desk, client):
    client.force_login(desk.user("administrator"))
    client.post("/admin/access/secondfactorrule/add/", {"role": "auditor"})
    assert Event.unscoped.filter(action="added").count() == 1
    assert not LogEntry.objects.exists()


def test_a_deleted_record_keeps_its_name_and_its_firm(desk, client):
    account = desk.account("A1")
    client.force_login(desk.user("clerk"))
    client.delete(f"/api/v1/accounts/{account.pk}/")
    event = Event.unscoped.get(action="deleted")
    assert (event.subject, event.subject_kind, event.participant) == ("A1", "Account", desk.alpha)


def test_sign_ins_and_exports_are_recorded_but_no_password(desk, client):
    desk.user("auditor")
    client.post("/sign-in/", {"username": PASSWORD, "password": "x"})
    client.post("/sign-in/", {"username": "auditor", "password": "wrong"})
    client.post("/sign-in/", {"username": "auditor", "password": PASSWORD})
    client.get("/audit/?action=filed&export=csv")
    client.post("/sign-out/")
    assert list(Event.unscoped.order_by("pk").values_list("username", "action", "note")) == [
        ("", "sign_in_failed", ""),
        ("auditor", "sign_in_failed", ""),
        ("auditor", "signed_in", ""),
        ("auditor", "exported", "/audit/?action=filed&export=csv"),
        ("auditor", "signed_out", ""),
    ]


@pytest.mark.parametrize(
    "tamper",
    [Event.save, Event.delete, lambda _: Event.unscoped.update(note="x"), lambda _: Event.unscoped.all().delete()],
)
def test_an_entry_cannot_be_changed_or_removed(desk, tamper):
    report(Action.APPROVED, desk.user("regulator"), desk.alpha)
    with pytest.raises(PermissionDenied):
        tamper(Event.unscoped.get())


def test_not_even_by_the_administrator(desk, client):
    client.force_login(desk.user("administrator"))
    entry = f"/api/v1/audit-events/{Event.unscoped.get().pk}/"
    assert {client.generic(method, entry).status_code for method in ("PUT", "PATCH", "DELETE")} == {405}
    assert client.get("/admin/audit/event/").status_code == 404
