from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from accounts.models import Client
from margin.limits.holders.models import JointHolder
from margin.limits.pretrade.service import check_order
from margin.limits.recount import recount_now
from margin.limits.reports.lines import read_lines, read_totals
from tests.accounts.uploads.sending import errors, send
from tests.desk import DAY
from tests.margin.limits.scenarios import MONDAY, calls, group, open_kinds, report_of, totals


def join(account, *others, **dates):
    return [JointHolder.unscoped.create(account=account, client=other.client, **dates) for other in others]


def test_each_member_has_the_whole_account_and_not_the_others_own(desk):
    syndicate, first, second = calls(desk, "S", 400), calls(desk, "A1", 101), calls(desk, "A2", 100)
    join(syndicate, first, second)
    assert totals("holder_name", "counted") == [("Client A1", 501)]
    desk.hold(syndicate, 1, desk.series("call", "120"))
    expected = [("Client A1", 502), ("Client A2", 501)]
    assert totals("holder_name", "counted") == expected
    recount_now(desk.alpha.pk, DAY, everyone=True)
    assert totals("holder_name", "counted") == expected


def test_the_report_names_each_member_and_totals_the_account_once(desk):
    syndicate = calls(desk, "S", 600)
    partner = Client.unscoped.create(participant=desk.alpha, reference="P", name="Partner", is_insider=True)
    JointHolder.unscoped.create(account=syndicate, client=partner)
    assert report_of(desk.alpha).status == "blocked"
    send("clients", "client,name,address\nP,Partner,1 rue A\n", participant=desk.alpha)
    draft = report_of(desk.alpha).versions.get()
    lines = [(line.name, line.capacity, line.long) for line in read_lines(draft.lines)]
    assert (lines, draft.blocks) == ([("Client S", "client", 600), ("Partner", "insider", 600)], [])
    assert draft.has_shared_accounts
    assert [(total.holders, total.long) for total in read_totals(draft.totals)] == [(2, 600)]


def test_a_group_of_two_members_counts_the_account_once(desk):
    syndicate, member = calls(desk, "S", 600), calls(desk, "A1", 7)
    join(syndicate, member)
    group("Family", syndicate, member, participant=desk.alpha)
    assert totals("holder_name", "counted") == [("Family", 607)]


def test_a_member_counts_only_on_its_days(desk):
    syndicate, member = calls(desk, "S", 40_000), calls(desk, "A1", 35_001)
    (row,) = join(syndicate, member)
    assert open_kinds() == ["limit_breach"]
    row.joined_on = MONDAY
    row.save()
    assert open_kinds() == []


@pytest.mark.parametrize(("quantity", "verdict"), [(1_000, "permitted"), (1_001, "refused")])
def test_an_order_must_leave_every_member_within_the_limit(desk, quantity, verdict):
    syndicate = calls(desk, "S", 4_000)
    join(syndicate, calls(desk, "A1", 70_000), joined_on=MONDAY)
    answer = check_order(syndicate, desk.series("call", "120"), quantity, MONDAY, MONDAY)
    assert (answer.verdict, answer.effects[-1].after.headroom) == (verdict, Decimal(1_000 - quantity))


def test_a_member_is_another_client_of_the_same_firm(desk):
    syndicate, member = desk.account("S"), desk.account("A1")
    join(syndicate, member, left_on=DAY)
    JointHolder(account=syndicate, client=member.client, joined_on=DAY).full_clean()
    for other in (syndicate, member, desk.account("B1", participant=desk.beta)):
        with pytest.raises(ValidationError):
            JointHolder(account=syndicate, client=other.client).full_clean()


def test_members_come_by_form_and_by_file(desk, client):
    for number in ("S", "A1", "A2"):
        desk.account(number)
    client.force_login(desk.user("regulator"))
    member = {"account": "S", "client": "C-A1"}
    assert "This field is required" in client.post("/joint-accounts/new/", member).text
    assert "no account with this" in client.post("/joint-accounts/new/", member | {"participant": desk.beta.pk}).text
    client.force_login(desk.user("officer"))
    client.post("/joint-accounts/new/", member)
    assert errors(send("joint-holders", "account,client\nS,C-A2\n", desk.user("officer"), participant=desk.alpha)) == []
    client.post(f"/joint-accounts/{JointHolder.unscoped.first().pk}/", {"left_on": DAY})
    assert list(JointHolder.unscoped.values_list("client__reference", "left_on")) == [("C-A1", DAY), ("C-A2", None)]
