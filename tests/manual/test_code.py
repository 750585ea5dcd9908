"""The code that the manual shows to developers works when it is put to use."""

import json
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from pathlib import Path

import pytest
from django import forms
from django.template import engines
from rest_framework.test import force_authenticate

from accounts.models import CapitalFigure
from accounts.positions.models import Cover, Issuer
from accounts.uploads.kinds.book import CapitalFigures
from margin.findings.models import Finding
from margin.portfolio.layouts import known
from margin.rules.account import Account, AccountType, Position
from margin.rules.engine import calculate
from margin.rules.instruments import AssetClass, Option, Right, Underlying
from margin.rules.rulebooks import RULEBOOKS
from tabular.problems import BadFile
from tabular.web.tables import Column, Table
from tests.desk import DAY, DECEMBER


@pytest.fixture
def as_officer(rf, desk):
    request = rf.get("/", {"q": "r-", "export": "csv"})
    request.user = desk.user("officer")
    return request


def test_a_new_rule(names):
    usd = Underlying("USD", AssetClass.CURRENCY, price=Decimal("1.20"), margin_rate=Decimal("0.03"))
    options = (
        Option(usd, right, Decimal("1.20"), DECEMBER, unit=Decimal(10_000), price=Decimal("0.01")) for right in Right
    )
    account = Account("INV", AccountType.FIRM, tuple(Position(option, Decimal(-1)) for option in options))
    shipped = RULEBOOKS["bourse-2006"]
    others = [rule for rule in shipped.rules if rule.article != "9655 b)"]
    for rules, expected in ((others, 2 * 360), (others + names["rules"], 360)):
        (result,) = calculate([account], replace(shipped, write_rules=rules.copy), DAY)
        assert result.requirement == expected


def test_a_new_finding(names, desk):
    next_day = DAY + timedelta(days=3)
    names["follow_concentration"](desk.alpha.pk, DAY, ["EUR"])
    names["follow_concentration"](desk.alpha.pk, next_day, [])
    assert list(Finding.unscoped.values_list("key", "opened_on", "closed_on")) == [("EUR", DAY, next_day)]


def test_a_new_kind_of_file(names, upload, monkeypatch):
    (kind,) = names["KINDS"]
    monkeypatch.setattr(CapitalFigures, "load", staticmethod(kind.load))
    upload("capital", f"As of,Net allowable assets,Minimum capital,Other margin\n{DAY},9,5,1", "--participant ALPHA")
    assert CapitalFigure.unscoped.get(date=DAY).net_allowable_assets == 9


def test_a_new_layout(names, margindesk, monkeypatch):
    monkeypatch.setattr(known, "TABLES", (*known.TABLES, names["ACME"]))
    Path("acme.csv").write_text("Sec Code,Held,Type,Price\nZUSA,10,x,50\nSWEEP,100,x,1")
    Path("market.csv").write_text("underlying,underlying_price,margin_rate\nUSD,1.2,3%")
    (account,) = json.loads(margindesk(f"calculate acme.csv --market market.csv --date {DAY} --json"))["accounts"]
    assert account["equity"] == "720.00"  # US$500 of shares and US$100 of cash


def test_reading_a_table(names):
    path = Path("strikes.csv")
    path.write_text("Compte;Prix de levée\nA1;120,50", "utf-8")
    assert names["read_strikes"](path, {"A1"}) == [Decimal("120.50")]
    with pytest.raises(BadFile):
        names["read_strikes"](path, {"A2"})


def test_a_list_and_its_api_route(names, desk, as_officer):
    issuer = Issuer.objects.create(name="Bank", kind="bank", approved_on=DAY)
    terms = {"series": desk.series("call", "120"), "issuer": issuer, "amount": 10_000, "deposited_on": DAY}
    for firm in (desk.alpha, desk.beta):
        account = desk.account("A1", participant=firm)
        Cover.unscoped.create(account=account, reference=f"R-{firm.code}", kind=Cover.Kind.values[0], **terms)
    exported = b"".join(names["CoverList"].as_view()(as_officer)).decode()
    assert "R-ALPHA" in exported
    assert "R-BETA" not in exported

    as_officer.GET = as_officer.GET.copy()
    del as_officer.GET["export"]
    force_authenticate(as_officer, as_officer.user)
    answer = names["CoverViewSet"].as_view({"get": "list"})(as_officer)
    assert [row["reference"] for row in answer.data["results"]] == ["R-ALPHA"]


def test_a_document(names, desk, as_officer):
    response = names["statement"](as_officer, desk.alpha, DAY, [["A1", "$360.00"], ["Total", "$360.00"]])
    assert b"".join(response).startswith(b"%PDF")


def test_the_parts_of_a_page(example, as_officer):
    covers = Table([{"reference": "R-1"}], extra_columns=[("reference", Column())])
    context = {"excess": Decimal("1234.565"), "covers": covers, "form": forms.Form()}
    html = engines["django"].from_string(example).render(context, as_officer)
    assert all(text in html for text in ("$1,234.57", "R-1", "Late"))
