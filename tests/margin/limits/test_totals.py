from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts.models import Account, Client
from accounts.positions.models import Cover, Issuer, Position, Snapshot
from accounts.positions.snapshots import new_version
from margin.limits import recount
from margin.limits.counter import HolderCounter
from margin.limits.models import LimitNotice, Recount
from rates.products.models import Product
from tests.accounts.uploads.sending import send
from tests.desk import DAY
from tests.margin.limits.scenarios import MONDAY, calls, group, open_kinds, settle, totals


def test_a_clients_accounts_add_up_without_netting(desk):
    first = calls(desk, "A1", 300)
    second = Account.unscoped.create(participant=desk.alpha, number="A2", type="client_cash", client=first.client)
    assert totals("contracts") == []
    desk.hold(second, -201, desk.series("put", "118"))
    desk.hold(second, -300, desk.series("call", "120"))
    assert totals("side", "contracts", "uncovered", "is_reportable") == [("bullish", 501, 201, True)]


def test_a_change_is_counted_by_the_worker(desk):
    with desk.working():
        desk.hold(desk.account("A1"), 501, desk.series("call", "120", "1"))
    assert not Recount.objects.exists()
    assert recount.is_up_to_date(desk.alpha.pk, DAY)


def test_a_position_counts_on_its_expiry_day_and_not_after(desk):
    account, series = desk.account("A1"), desk.series("call", "120", expiry=DAY)
    for day in (DAY, MONDAY):
        desk.hold(account, 600, series, day)
    assert (totals("contracts"), totals("contracts", day=MONDAY)) == ([600], [])


@pytest.mark.parametrize("counterparty_type", ["", "acceptable_institution"])
def test_no_type_of_client_is_exempt(desk, counterparty_type):
    calls(desk, "A1", 75_001, counterparty_type=counterparty_type)
    assert open_kinds() == ["limit_breach"]


def test_the_firms_own_accounts_add_up_and_insiders_stay_apart(desk):
    for kind in ("inventory", "market_maker"):
        desk.hold(desk.account(kind, kind), 300, desk.series("call", "120"))
    calls(desk, "A1", 501, is_insider=True)
    assert totals("holder_name", "contracts") == [("Alpha Securities", 600), ("Client A1", 501)]


def test_a_permit_holder_joins_its_firm_only_with_the_firms_interest(desk):
    desk.hold(desk.account("INV", "inventory"), 400, desk.series("call", "120"))
    permit = desk.account("P1", "permit_holder", name="Permit")
    desk.hold(permit, 600, desk.series("call", "120"))
    assert totals("holder_name", "contracts") == [("Permit", 600)]
    permit.participant_has_interest = permit.is_correction = True
    permit.save()
    assert totals("holder_name", "contracts") == [("Alpha Securities", 1000), ("Permit", 600)]
    group("Both", permit, Account.unscoped.get(number="INV"), participant=desk.alpha)
    assert totals("holder_name", "contracts") == [("Both", 1000)]


@pytest.mark.parametrize("uploaded", [False, True])
def test_an_account_that_changes_hands_leaves_its_former_holder(desk, uploaded):
    account, other = calls(desk, "A1", 600), desk.account("A2").client
    if uploaded:
        text = f"number,type,client,is_correction\nA1,client_margin,{other.reference},yes"
        with desk.working():
            assert send("accounts", text, desk.user("officer")).state == "applied"
    else:
        account.client, account.is_correction = other, True
        account.save()
    assert totals("holder_name") == ["Client A2"]


def test_a_hedge_raises_what_is_allowed_but_a_forward_does_not(desk):
    account = calls(desk, "A1", -80_000)
    desk.hold(account, 10**9, desk.usd, maturity=date(2006, 1, 5), contract_rate="1.2")
    assert totals("allowed", "covered", "status") == [(75_000, 0, "breach")]
    desk.hold(account, 50_000_000, desk.usd)
    assert totals("allowed", "covered", "status") == [(80_000, 5_000, "near")]


def test_only_a_valid_cover_covers(desk):
    account = calls(desk, "A1", -600)
    issuer = Issuer.objects.create(name="Bank", kind="bank", approved_on=date(2000, 1, 1))
    cover = Cover.unscoped.create(
        account=account,
        reference="R1",
        kind="escrow",
        series=desk.series("call", "120"),
        issuer=issuer,
        amount=2_500_000,
        deposited_on=DAY,
    )
    assert totals("covered", "uncovered") == [(0, 600)]
    cover.is_accepted = True
    cover.save()
    assert totals("covered", "uncovered") == [(250, 350)]


def test_a_few_large_contracts_are_not_taken_for_a_small_holder(desk):
    Product.objects.create(symbol="USXL", underlying=desk.usd, unit=1_000_000)
    desk.hold(desk.account("A1"), 6, desk.series("call", "120", product="USXL"))
    assert totals("pk") == []
    LimitNotice.objects.create(underlying=desk.usd, effective_from=DAY, unit=10_000)
    assert totals("contracts", "counted") == [(6, 600)]


def test_a_corrected_trading_unit_is_recounted(desk):
    LimitNotice.objects.create(underlying=desk.usd, effective_from=DAY, unit=10_000)
    calls(desk, "A1", 100)
    product = Product.objects.get(symbol="USX")
    product.unit = 100_000
    product.save()
    assert totals("counted") == [1000]


def test_a_breach_opens_once_and_closes_when_reduced(desk):
    account = calls(desk, "A1", 75_000)
    assert open_kinds() == ["limit_near"]
    extra = desk.hold(account, 1, desk.series("call", "121"))
    assert open_kinds() == ["limit_breach"]
    extra.delete()
    desk.hold(account, -15_001, desk.series("call", "120"))
    assert open_kinds() == []


def test_a_new_snapshot_replaces_the_totals(desk):
    calls(desk, "A1", 80_000)
    new_version(desk.alpha.pk, DAY, "positions", None)
    assert (totals("contracts"), open_kinds()) == ([], [])


def fill(desk, holders):
    """Without any announcement, as a restored backup would be."""
    clients = Client.unscoped.bulk_create(
        Client(participant=desk.alpha, reference=f"{holders}-{n}", name=f"N{n}") for n in range(holders)
    )
    accounts = Account.unscoped.bulk_create(
        Account(participant=desk.alpha, number=each.reference, type="client_margin", client=each) for each in clients
    )
    # A larger book gets an earlier day, so that none is doubted for having lost the accounts of the day before.
    day = date(2005, 9, 16 - min(holders, 4))
    snapshot = Snapshot.unscoped.create(participant=desk.alpha, date=day, kind="positions", version=1)
    series = desk.series("call", "120")
    Position.unscoped.bulk_create(
        Position(snapshot=snapshot, account=each, series=series, quantity=600) for each in accounts
    )
    return day, accounts


def test_queries_do_not_grow_with_the_holders(desk):
    counts = []
    for holders in (2, 3, 31):
        day, _ = fill(desk, holders)
        with CaptureQueriesContext(connection) as queries:
            settle()
        counts.append(len(queries))
        assert len(totals("pk", day=day)) == holders
    assert counts[1] == counts[2]


def test_a_small_edit_recounts_one_holder(desk):
    day, accounts = fill(desk, 5)
    before = set(totals("pk", day=day))
    desk.hold(accounts[0], 1, desk.series("call", "120"), day)
    assert len(before & set(totals("pk", day=day))) == 4
    assert sorted(totals("contracts", day=day)) == [600, 600, 600, 600, 601]


def test_a_slow_worker_does_not_store_over_a_quicker_one(desk, monkeypatch):
    account = calls(desk, "A1", 600)
    desk.hold(account, 1, desk.series("call", "120"))
    count = HolderCounter.count

    def overtaken(counter, holders):
        stale = list(count(counter, holders))
        monkeypatch.undo()
        desk.hold(account, 10, desk.series("call", "120"))
        recount.recount_pending()
        return stale

    monkeypatch.setattr(HolderCounter, "count", overtaken)
    assert totals("contracts") == [611]


def test_a_day_that_fails_stays_queued_and_holds_up_no_other(desk, monkeypatch):
    account, count = desk.account("A1"), HolderCounter.count
    for day in (DAY, MONDAY):
        desk.hold(account, 600, desk.series("call", "120"), day)
    monkeypatch.setattr(
        HolderCounter, "count", lambda counter, holders: 1 / 0 if counter.day == DAY else count(counter, holders)
    )
    assert totals("contracts", day=MONDAY) == [600]
    assert not recount.is_up_to_date(desk.alpha.pk, DAY)
