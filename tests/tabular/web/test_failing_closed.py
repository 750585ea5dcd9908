"""The base classes refuse what they have not been told to allow, and say so on a page that works."""

import pytest
from django import forms
from django.contrib import admin
from django.core.exceptions import ImproperlyConfigured
from django.http import Http404
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.models import Account, Client
from tabular.web import errors, urls
from tabular.web.forms import prepare
from tabular.web.pages import Page


@pytest.fixture
def rival(desk, rf):
    """A request from Beta's officer, on a desk where Alpha has an account."""
    desk.account("A1")
    request = rf.get("/")
    request.user = desk.user("officer", desk.beta)
    return request


def test_a_page_or_a_route_that_names_no_permission_opens_to_no_one(desk, rf):
    class Forgetful(APIView):
        def get(self, request):
            return Response()

    request = rf.get("/")
    request.user = desk.user("administrator")
    with pytest.raises(ImproperlyConfigured):
        Page.as_view()(request)
    assert Forgetful.as_view()(request).status_code == 403


def test_a_form_neither_offers_nor_accepts_another_firms_row(rival):
    form_class = forms.modelform_factory(Account, fields=["client"])
    form = prepare(form_class({"client": Client.unscoped.get().pk}), rival.user)
    assert form.has_error("client", "invalid_choice")
    assert "A1" not in str(form)


def test_the_admin_would_scope_an_officer_who_got_in(desk, rival):
    accounts = admin.site.get_model_admin(Account)
    assert not accounts.get_queryset(rival).exists()
    assert list(accounts.get_form(rival).base_fields["participant"].queryset) == [desk.beta]
    assert all("Alpha" not in str(each.__dict__) for each in accounts.get_changelist_instance(rival).filter_specs)
    with pytest.raises(Http404):
        accounts.history_view(rival, str(Account.unscoped.get().pk))


def test_the_admins_history_shows_who_changed_what(desk, client):
    holder = desk.account("A1", name="Old Name").client
    client.force_login(desk.user("clerk"))
    client.patch(f"/api/v1/clients/{holder.pk}/", {"name": "New Name"}, content_type="application/json")
    page = client.get(f"/admin/accounts/client/{holder.pk}/history/").text
    assert "Old Name → New Name" in page
    assert "<td>clerk</td>" in page
    assert f"Participant</span> {desk.alpha.name}" in page


def test_error_pages_need_no_database(rf, client):
    assert b"Something went wrong" in errors.server_error(rf.get("/")).content
    assert b'"server_error"' in errors.server_error(rf.get("/api/v1/runs/")).content
    assert "not understood" in client.get("/", headers={"Host": "elsewhere.invalid"}).text


def test_readiness_gives_each_cause_and_health_asks_nothing(client, monkeypatch):
    monkeypatch.setattr(urls, "declared", lambda *names: [lambda: None, lambda: "broker"])
    assert client.get("/healthz").json() == {"status": "ok"}
    unready = client.get("/healthz?ready")
    assert (unready.status_code, unready.json()["causes"]) == (503, ["broker"])
