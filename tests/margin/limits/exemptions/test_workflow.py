from datetime import date

import pytest
from django.core.exceptions import ValidationError

from accounts.mail.models import Mail
from margin.limits.exemptions import service
from margin.limits.exemptions.models import Decision, Exemption
from rates.calendar.models import Holiday
from tests.accounts.uploads.sending import errors, send
from tests.desk import DAY
from tests.margin.limits.scenarios import (
    MONDAY,
    THURSDAY,
    TUESDAY,
    WEDNESDAY,
    calls,
    grant,
    group,
    open_kinds,
    request,
    totals,
)


def hold_on(desk, account, contracts, *days):
    for day in days:
        desk.hold(account, contracts, desk.series("call", "120"), day)


def refuse(desk, exemption, **fields):
    return service.refuse(exemption, Decision(**({"effective_from": DAY} | fields)), desk.user("regulator"))


@pytest.fixture
def account(desk):
    return calls(desk, "A1", 80_000)


@pytest.mark.parametrize(("today", "is_late"), [(DAY, False), (MONDAY, False), (TUESDAY, True)])
def test_a_request_is_late_after_the_business_day_that_follows_the_excess(desk, account, today, is_late):
    hold_on(desk, account, 80_000, MONDAY)
    exemption = request(desk, account, today, exceeded_on=today)
    assert (exemption.exceeded_on, exemption.is_late) == (DAY, is_late)
    assert ("exemption_late" in open_kinds()) is is_late


def test_an_earlier_excess_that_ended_does_not_make_it_late(desk, account):
    hold_on(desk, account, 100, MONDAY)
    assert request(desk, account, TUESDAY).exceeded_on is None
    hold_on(desk, account, 80_000, WEDNESDAY)
    direct = request(desk, account, THURSDAY, user=desk.user("regulator"))
    assert (direct.exceeded_on, direct.is_late) == (WEDNESDAY, False)


def test_a_request_changes_nothing_until_it_is_granted(desk, account):
    exemption = request(desk, account)
    assert totals("allowed", "status") == [(75_000, "breach")]
    with pytest.raises(ValidationError, match="already awaiting"):
        request(desk, account)
    grant(desk, exemption, 120_000)
    assert (totals("allowed", "status"), open_kinds()) == ([(120_000, "within")], [])
    assert "120,000 contracts are allowed" in Mail.unscoped.get(recipient=desk.user("officer")).body


def test_it_is_for_one_holder_class_and_side(desk, account):
    grant(desk, request(desk, account, side="bearish"))
    grant(desk, request(desk, desk.account("A2")))
    assert totals("allowed") == [75_000]


def test_it_changes_and_ends_by_date(desk, account):
    hold_on(desk, account, 80_000, MONDAY, TUESDAY, WEDNESDAY)
    exemption = request(desk, account)
    grant(desk, exemption, effective_from=MONDAY)
    assert grant(desk, exemption, 85_000, effective_from=TUESDAY, expires_on=TUESDAY).outcome == "changed"
    days = (DAY, MONDAY, TUESDAY, WEDNESDAY)
    assert [totals("allowed", day=day)[0] for day in days] == [75_000, 90_000, 85_000, 75_000]


def test_a_group_has_its_members_largest_exemption(desk, account):
    other = calls(desk, "A2", 10)
    grant(desk, request(desk, account), 90_000), grant(desk, request(desk, other), 95_000)
    group("Family", account, other, participant=desk.alpha)
    assert totals("allowed") == [95_000]


def test_a_refusal_sets_a_deadline_that_is_watched(desk, account):
    exemption = request(desk, account)
    with pytest.raises(ValidationError, match="deadline"):
        refuse(desk, exemption)
    refuse(desk, exemption, reduce_by=TUESDAY)
    hold_on(desk, account, 80_000, MONDAY)
    assert open_kinds() == ["limit_breach"]
    hold_on(desk, account, 80_000, TUESDAY)
    assert open_kinds() == ["limit_breach", "limit_not_reduced"]
    hold_on(desk, account, 100, WEDNESDAY)
    hold_on(desk, account, 80_000, THURSDAY)
    assert open_kinds() == ["limit_breach"]


def test_a_revocation_leaves_the_past_alone(desk, account):
    hold_on(desk, account, 80_000, MONDAY)
    exemption = request(desk, account)
    grant(desk, exemption)
    assert refuse(desk, exemption, effective_from=MONDAY, reduce_by=THURSDAY).outcome == "revoked"
    assert (totals("allowed"), totals("allowed", day=MONDAY)) == ([90_000], [75_000])


def test_a_hedgers_own_request_is_hidden_from_its_firm(desk, account):
    officer = desk.user("officer")
    grant(desk, request(desk, account, TUESDAY, user=desk.user("regulator")), 120_000)
    assert not Exemption.visible_to(officer).exists()
    assert not Mail.unscoped.filter(recipient=officer).exists()
    assert (open_kinds(officer), totals("allowed")) == ([], [120_000])


def test_through_the_pages(desk, account, client):
    client.force_login(desk.user("officer"))
    fields = {
        "client": "C-A1",
        "underlying": desk.usd.pk,
        "side": "bullish",
        "contracts": 90_000,
        "justification": "<b>",
    }
    assert "has come" in client.post("/exemptions/new/", fields | {"exceeded_on": date(2099, 1, 1)}).text
    address = client.post("/exemptions/new/", fields).url
    client.force_login(desk.user("regulator"))
    assert client.post(f"{address}grant/", {"effective_from": DAY}).status_code == 200
    page = client.post(f"{address}grant/", {"effective_from": DAY, "contracts": 88_000}, follow=True).text
    assert "88,000" in page
    assert "&lt;b&gt;" in page


def test_through_the_api(desk, account, client):
    client.force_login(desk.user("officer"))
    fields = {
        "client": account.client_id,
        "underlying": desk.usd.pk,
        "side": "bullish",
        "contracts": 9,
        "justification": "J",
    }
    made = client.post("/api/v1/exemptions/", fields | {"status": "granted"}, "application/json").json()
    assert made["status"] == "pending"
    client.force_login(desk.user("regulator"))
    decision = {"effective_from": DAY, "reduce_by": MONDAY}
    answer = client.post(f"/api/v1/exemptions/{made['id']}/refuse/", decision, "application/json").json()
    assert (answer["status"], answer["decisions"][0]["reduce_by"]) == ("refused", "2005-10-24")


def test_through_an_upload(desk, account):
    text = "client,symbol,side,contracts,justification\nC-A1,USD,bullish,90000,Payables"
    with desk.working():
        upload = send("exemption-requests", text, desk.user("officer"))
    assert errors(upload) == []
    assert Exemption.unscoped.get().exceeded_on == DAY


def test_a_closing_entered_afterwards_puts_a_late_request_in_time(desk):
    exemption = request(desk, calls(desk, "A1", 80_000), today=TUESDAY)
    assert exemption.is_late
    Holiday.objects.create(date=MONDAY, name_en="Storm", exchange_closed=True)
    exemption.refresh_from_db()
    assert (exemption.is_late, open_kinds()) == (False, ["limit_breach"])
