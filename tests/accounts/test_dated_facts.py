"""Account A holds 600 calls on Friday, Monday and Tuesday, which is above the reporting threshold."""

from datetime import date, timedelta
from importlib import import_module

import pytest
from django.apps import apps
from django.utils import timezone

from accounts.models import Account, Client, FormerAccount
from margin.findings.models import Finding
from margin.limits.reports.lines import read_lines
from margin.runs.requests import request_run
from tests.accounts.uploads.sending import errors, send
from tests.desk import DAY
from tests.margin.limits.scenarios import MONDAY, TUESDAY, file, report_of, settle, totals
from tests.margin.runs.test_runs import capital, result

DAYS = (DAY, MONDAY, TUESDAY)


@pytest.fixture
def account(desk):
    account = desk.account("A")
    desk.other = Client.unscoped.create(participant=desk.alpha, reference="C-B", name="Client B", address="3 Street")
    for day in DAYS:
        desk.hold(account, 600, desk.series("call", "120"), day)
    return account


def holders():
    return [name[-1] for day in DAYS for name in totals("holder_name", day=day)]


def by_api(desk, client, account, **dating):
    body = {"client": desk.other.pk, **dating}
    reply = client.patch(f"/api/v1/accounts/{account.pk}/", body, content_type="application/json")
    return reply.status_code == 200


def by_admin(desk, client, account, **dating):
    form = {"participant": desk.alpha.pk, "number": "A", "type": "client_margin", "client": desk.other.pk, **dating}
    form |= {"former-TOTAL_FORMS": 0, "former-INITIAL_FORMS": 0}
    return client.post(f"/admin/accounts/account/{account.pk}/change/", form).status_code == 302


def by_upload(desk, client, account, effective_from="", is_correction=False):
    text = f"number,type,client,effective_from,is_correction\nA,client_margin,C-B,{effective_from},"
    return not errors(send("accounts", text + ("yes" if is_correction else ""), desk.user("officer")))


@pytest.mark.parametrize("edit", [by_api, by_admin, by_upload])
@pytest.mark.parametrize(
    ("dating", "expected"), [({}, "AAA"), ({"effective_from": TUESDAY}, "AAB"), ({"is_correction": True}, "BBB")]
)
def test_an_account_passes_to_another_client_from_its_day(desk, client, account, edit, dating, expected):
    file(desk)
    client.force_login(desk.user("clerk"))
    assert edit(desk, client, account, **dating)
    assert holders() == list(expected)
    is_restated = expected[0] == "B"
    assert report_of(desk.alpha).status == ("to_correct" if is_restated else "filed")
    assert Finding.unscoped.filter(kind="restatement").exists() == is_restated


@pytest.mark.parametrize("edit", [by_api, by_admin, by_upload])
def test_a_change_cannot_be_ahead_of_its_day_or_also_a_correction(desk, client, account, edit):
    client.force_login(desk.user("clerk"))
    assert not edit(desk, client, account, effective_from=timezone.localdate() + timedelta(1))
    assert not edit(desk, client, account, effective_from=MONDAY, is_correction=True)
    assert Account.unscoped.get().client != desk.other


@pytest.mark.parametrize(
    ("dating", "expected"), [({"effective_from": MONDAY}, "ABB"), ({"is_correction": True}, "BBB")]
)
def test_a_change_sent_without_its_day_can_be_sent_again_with_it(desk, client, account, dating, expected):
    for each in ({}, dating, dating):
        assert by_upload(desk, client, account, **each)
        settle()
    assert holders() == list(expected)


def test_a_correction_reaches_back_only_to_that_facts_last_change(desk, account):
    account.client, account.effective_from = desk.other, MONDAY
    account.save()
    account.client = Client.unscoped.create(participant=desk.alpha, reference="C-C", name="Client C")
    account.is_hedger = account.is_correction = True
    account.save()
    assert holders() == list("ACC")
    assert all(account.on(day).is_hedger for day in DAYS)


def test_editing_earlier_facts_recounts_their_days(desk, client, account):
    account.client, account.effective_from = desk.other, TUESDAY
    account.save()
    settle()
    former = FormerAccount.unscoped.get()
    former.until = MONDAY
    former.save()
    assert holders() == list("ABB")
    client.force_login(desk.user("officer"))
    assert client.get(f"/api/v1/accounts/{account.pk}/").json()["former"][0]["until"] == str(MONDAY)
    assert "Client A" in client.get(f"/accounts/{account.pk}/?date={DAY}").text


def test_a_new_type_leaves_a_past_days_capital_whatever_recomputes_it(desk):
    """USD 1,000,000 at 1.2000 and 3 % needs 36,000: from capital in inventory, and from the client's equity later."""
    account = desk.account("A", "market_maker", name="Holder")
    with desk.working():
        for day in (DAY, MONDAY):
            desk.close("USD", "1.2000", day)
            desk.hold(account, 1_000_000, desk.usd, day)
            desk.cash(account, 0, day)
    with desk.working():
        account.type, account.effective_from = "client_margin", MONDAY
        account.save()
    with desk.working():
        request_run(DAY)
    assert [capital(desk.alpha, day).excess for day in (DAY, MONDAY)] == [714_000, 750_000]


def test_a_clients_facts_are_dated_on_its_page(desk, client):
    """An acceptable institution bears no currency margin (article 7210 4)."""
    account = desk.account("A")
    with desk.working():
        for day in (DAY, MONDAY):
            desk.close("USD", "1.2000", day)
            desk.hold(account, 1_000_000, desk.usd, day)
            desk.hold(account, 600, desk.series("call", "120", "0.01", day=day), day)
    before = result(account).requirement
    client.force_login(desk.user("officer"))
    form = {"name": "Bank", "counterparty_type": "acceptable_institution", "is_insider": True, "effective_from": MONDAY}
    with desk.working():
        assert client.post(f"/clients/{account.client_id}/edit/", form).status_code == 302
        request_run(DAY)
    assert result(account).requirement == before > result(account, MONDAY).requirement
    assert [line.capacity for line in read_lines(report_of(desk.alpha).versions.get().lines)] == ["client"]


def test_a_book_says_what_held_from_its_day_until_the_next_change(desk):
    account = desk.account("A")
    for day, hedger in [(TUESDAY, "yes"), (DAY, "no"), (MONDAY, "yes"), (TUESDAY, "no")]:
        book = f"account,kind,underlying,quantity,hedger\nA,asset,USD,100,{hedger}\n"
        assert errors(send("book", book, desk.user("officer"), date=day)) == []
    account.refresh_from_db()
    assert [account.on(day).is_hedger for day in DAYS] == [False, True, False]


def test_moving_a_letter_of_authorization_recomputes_its_days(desk):
    account = desk.account("P", "permit_holder", name="Holder")
    with desk.working():
        for day in (DAY, MONDAY):
            desk.hold(account, 1, desk.usd, day)
    assert result(account).remarks
    with desk.working():
        account.authorized_on = date(2005, 1, 1)
        account.save()
    assert not result(account).remarks


def test_the_upgrade_dates_an_old_edit_from_the_last_day_that_it_reached(desk, account):
    first = account.client
    account.client, account.is_correction = desk.other, True
    account.save()
    import_module("accounts.migrations.0007_date_past_edits").date_past_edits(apps, None)
    assert [account.on(day).client for day in DAYS] == [first, first, desk.other]
