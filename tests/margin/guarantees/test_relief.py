"""Section 5824, and the debits of cash accounts. A hundred shares at $50 are worth $5,000 and need $2,500."""

import json
from datetime import date
from decimal import Decimal
from itertools import product
from random import Random

import pytest
from django.core.exceptions import ValidationError

from accounts.positions.models import CashBalance
from accounts.signals import announce_book_change
from margin.findings.models import Finding
from margin.guarantees.models import AccountGuarantee
from margin.portfolio.calculate import main
from margin.rules.account import Account, AccountType
from margin.rules.guarantees import Guarantee, reliefs_of
from margin.rules.results import Result
from margin.runs import planning
from margin.runs.models import ParticipantResult
from rates.models import Close
from tests.accounts.uploads.sending import errors, send
from tests.desk import DAY
from tests.securities import gaps, holder, result, security


def calculate(tmp_path, capsys, *accounts):
    """Each account is its name, its type, its cash and its guarantor. Each holds the hundred shares."""
    rows = [
        row
        for name, kind, cash, guarantor in accounts
        for row in (f"{name},{kind},asset,equity,XYZ,100,50,{guarantor}", f"{name},{kind},cash,,,{cash},,")
    ]
    header = "account,account_type,kind,class,underlying,quantity,underlying_price,guarantor"
    (path := tmp_path / "book.csv").write_text("\n".join([header, *rows]))
    status = main([str(path), "--date", "2026-03-02", "--rulebook", "ciro", "--json"])
    printed = capsys.readouterr()
    return printed.err if status else {each["account"]: each for each in json.loads(printed.out)["accounts"]}


def test_one_excess_serves_once_and_only_directly(tmp_path, capsys):
    """G has 1,500 to spare for A and B, each short by 1,000. H's excess reaches G, which needs none, and stops."""
    found = calculate(
        tmp_path,
        capsys,
        *(("A", "client", -3500, "G"), ("B", "client", -3500, "G")),
        *(("G", "client", -1000, "H"), ("H", "client", 90_000, "")),
    )
    assert sorted(found[name]["deficiency"] for name in "AB") == ["0.00", "500.00"]
    for name in "AB":
        assert sum(Decimal(line["requirement"]) for line in found[name]["lines"]) == Decimal(found[name]["requirement"])
        assert found[name]["lines"][-1]["article"] == "5824"


@pytest.mark.parametrize(("guarantor", "kind"), [("X", "client"), ("A", "client"), ("G", "firm")])
def test_a_guarantor_is_another_clients_account_of_the_file(tmp_path, capsys, guarantor, kind):
    assert "guarantor" in calculate(tmp_path, capsys, ("A", "client", 0, guarantor), ("G", kind, 0, ""))


def test_the_excess_is_shared_so_as_to_leave_the_least_deficiency():
    """Against the least cut of the same network: a flow can be no greater."""
    random = Random(5)
    for _ in range(200):
        spare = {name: random.randint(-200, 900) * 10**6 for name in "GHI"}
        short = {name: random.randint(0, 900) * 10**6 + 1 for name in "ABC"}
        pairs = [pair for pair in product(short, spare) if random.random() < 0.5]
        results = {
            name: Result(Account(name, AccountType.CLIENT), Decimal(0), Decimal(equity), Decimal(max(-equity, 0)))
            for name, equity in (spare | {name: -amount for name, amount in short.items()}).items()
        }
        reliefs = reliefs_of([Guarantee(account, by, by) for account, by in pairs], results)
        cuts = (
            sum(short[name] for name in short if name not in served)
            + sum(max(spare[by], 0) for by in {by for account, by in pairs if account in served})
            for served in map("".join, product(("", "A"), ("", "B"), ("", "C")))
        )
        assert sum(relief.amount for each in reliefs.values() for relief in each) == min(cuts)


def test_a_cash_or_registered_account_owes_its_debit(tmp_path, capsys):
    kinds = {"C": "Cash", "R": "RRSP", "M": "Margin"}
    found = calculate(tmp_path, capsys, *((name, kind, -1000, "") for name, kind in kinds.items()))
    assert [found[name].get("debit_owed") for name in kinds] == ["1000.00", "1000.00", None]


@pytest.fixture
def pair(desk):
    """A is short by 1,000. G has 600 to spare."""
    with desk.working():
        share = security("XYZ", close="50")
        return holder(desk, (100, share), number="A", cash=-3500), holder(desk, number="G", cash=600)


def guarantee(desk, account, guarantor, **terms):
    terms = {"parties": "clients", "has_consent": True, "effective_from": DAY} | terms
    with desk.working():
        return AccountGuarantee.unscoped.create(account=account, guarantor=guarantor, **terms)


def test_the_relief_follows_the_guarantor_into_the_firms_capital(desk, pair, client, monkeypatch):
    monkeypatch.setattr(planning, "ACCOUNTS_A_CHUNK", 1)
    account, guarantor = pair
    with desk.working():
        table = "account,guarantor,parties,consent\nA,G,family,yes"
        assert errors(send("account-guarantees", table, desk.user("officer"), date=DAY)) == []
    assert ParticipantResult.unscoped.get(participant=desk.alpha, is_current=True).client_deficiencies == 400
    client.force_login(desk.user("officer"))
    assert "Relief from a guarantor" in client.get(f"/accounts/{account.pk}/").text
    with desk.working():
        CashBalance.unscoped.filter(account=guarantor).update(amount=5000)
        announce_book_change(desk.alpha.pk, DAY, DAY, accounts=[guarantor.pk])
    assert (result(account).requirement, result(account).deficiency) == (1500, 0)
    with desk.working():
        AccountGuarantee.unscoped.get().delete()
    assert result(account).deficiency == 1000


@pytest.mark.parametrize(
    "terms",
    [
        {"has_consent": False},
        {"parties": "insider"},
        {"parties": "for_an_insider"},
        {"crosses_segregation": True},
        {"effective_from": date(2005, 10, 24)},
    ],
)
def test_an_agreement_that_fails_a_condition_gives_nothing(desk, pair, terms):
    guarantee(desk, *pair, **terms)
    assert result(pair[0]).deficiency == 1000


def test_a_guarantors_accounts_have_one_aggregate_excess(desk, pair):
    with desk.working():
        second = holder(desk, number="G2", cash=-450)
        second.client, second.is_correction = pair[1].client, True
        second.save()
    guarantee(desk, *pair), guarantee(desk, pair[0], second)
    assert result(pair[0]).deficiency == 850


def test_an_unknown_excess_is_not_taken_as_none(desk, pair):
    with desk.working():
        unpriced = holder(desk, (1, security("NONE")), number="U")
    guarantee(desk, pair[0], unpriced)
    assert gaps(pair[0]) == "Its guarantor's account, U, could not be computed."


def test_a_guarantee_stays_within_one_firm(desk, pair):
    other = desk.account("B1", participant=desk.beta)
    with pytest.raises(ValidationError, match="same participant"):
        AccountGuarantee(account=pair[0], guarantor=other, parties="clients", effective_from=DAY).clean()


def test_a_cash_accounts_debit_is_owed_and_aged(desk, client):
    share, days = security("XYZ", close="50"), (DAY, date(2005, 10, 24), date(2005, 10, 25))
    account = desk.account("C", "client_cash")
    for day in days:
        with desk.working():
            Close.objects.get_or_create(underlying=share, date=day, value=50)
            desk.hold(account, 100, share, day)
            desk.cash(account, -1000, day)
    finding = Finding.unscoped.get(kind="unpaid_debit")
    assert (finding.opened_on, finding.amount) == (DAY, 1000)
    client.force_login(desk.user("officer"))
    page = client.get(f"/accounts/{account.pk}/").text
    assert "business days unpaid: 2" in page
    assert "Margin met" not in page + client.get("/margin/").text
