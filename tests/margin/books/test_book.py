"""The `book` upload: what it stores, what it asks, and what it sets aside."""

from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest
from django.core.management import call_command
from django.urls import reverse
from django.utils import translation

from accounts.models import Account, CapitalFigure, Client
from accounts.uploads import service
from accounts.uploads.reports import worded_report
from margin.findings.models import Finding
from margin.runs.models import AccountResult, ParticipantResult
from rates.models import Close, Underlying
from rates.products.models import Price, Product, Series
from tabular.web.formats import worded
from tests.accounts.uploads.sending import errors, held, send, worked
from tests.desk import DAY
from tests.securities import security

SAMPLES = Path(__file__).parents[1] / "portfolio/layouts/samples"
SAMPLE_DAY = date(2026, 11, 23)


@pytest.fixture
def book(desk):
    def book(text, **options):
        with desk.working():
            return send("book", text, desk.user("officer"), **{"date": DAY} | options)

    return book


@pytest.fixture
def restated(desk):
    def restated(upload, **said):
        statement = service.Statement(upload.participant, upload.date, **said)
        upload = worked(service.restate(upload, statement, desk.user("officer")))
        if upload.state == "ready":
            with desk.working():
                service.confirm(upload, desk.user("officer"))
            upload.refresh_from_db()
        return upload

    return restated


def requirements(day=DAY):
    results = AccountResult.unscoped.filter(is_current=True, date=day)
    return {number: figure and str(figure) for number, figure in results.values_list("account__number", "requirement")}


def asked(upload):
    return {(each["subject"], each["column"]) for each in worded_report(upload)["questions"]}


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("firm-book.csv", ["3042.90", "4341.06", "1700.05", "4099.20"]),
        ("ibkr-flex.xml", ["18885.45"]),
        ("ibkr-activity.csv", ["18885.45"]),
        ("wealthsimple.csv", ["7006.75"]),
        ("questrade-summary.xlsx", ["3085.99"]),
        ("schwab-positions.csv", ["4341.06"]),
        ("quebec-fr-positions.csv", ["3042.90", "911.87"]),
        ("tastytrade.csv", ["3892.82"]),
        ("ofx-investment.ofx", ["3042.90"]),
    ],
)
def test_the_command_takes_a_brokers_file_to_the_worked_figures(desk, name, expected):
    options = ("--participant", "ALPHA", "--date", str(SAMPLE_DAY), "--market", SAMPLES / "market.csv")
    with desk.working():
        call_command("upload", "book", SAMPLES / name, *options)
    assert [figure for _, figure in sorted(requirements(SAMPLE_DAY).items())] == expected
    assert not Series.objects.exists()
    assert not Close.objects.filter(date=SAMPLE_DAY).exists()


def test_it_opens_clients_and_accounts_and_corrects_what_bears_on_margin(book):
    header = "Account,Client name,Account type,Hedger,Counterparty,Symbol,Qty\n"
    book(header + "1,Hélène,,,,CAD,1\n1,,Margin,,,USD,1\n2,Hélène,CELI,,,CAD,2\n9,Firm,Inventory,,,CAD,3")
    opened = Account.unscoped.values_list("number", "type", "client__name")
    assert list(opened) == [("1", "client_margin", "Hélène"), ("2", "client_cash", "Hélène"), ("9", "inventory", None)]
    book(header + "1,Hélène,Margin,yes,regulated entity,CAD,1")
    assert (Account.unscoped.get(number="1").is_hedger, Client.unscoped.get().counterparty_type) == (
        True,
        "regulated_entity",
    )


def test_the_preview_asks_for_all_that_is_missing_and_takes_the_answers(book, restated):
    CapitalFigure.unscoped.all().delete()
    upload = book("Account,Symbol,Qty,Price\nA,ZNEW,100,20\nB,EUR,1000,1\nC,ZTWO 051216P10.00,1,", apply=False)
    capital = {("ALPHA", name) for name in ("net_allowable_assets", "minimum_capital", "other_margin")}
    assert asked(upload) == capital | {
        *(("ZNEW", "reduced_margin"), ("ZTWO", "reduced_margin"), ("ZTWO", "underlying_price")),
        *(("EUR", "underlying_price"), ("EUR", "margin_rate"), ("ZTWO 051216P10", "price")),
    }
    answers = {
        "ZNEW": {"reduced_margin": "yes"},
        "ZTWO": {"underlying_price": "12"},
        "EUR": {"underlying_price": "1.5", "margin_rate": "4%"},
        "ZTWO 051216P10": {"price": "0.25"},
        "ALPHA": {"net_allowable_assets": "1000", "minimum_capital": "100", "other_margin": "0"},
    }
    assert restated(upload, answers=answers).state == "applied"
    # 30 % of 2,000; 4 % of 1,500; and the put's own value. Each account's equity covers it.
    assert requirements() == {"A": "600.00", "B": "60.00", "C": "25.00"}
    assert ParticipantResult.unscoped.get(is_current=True).excess == 900
    # The next day, only its prices are asked for again.
    following = book("Account,Symbol,Qty,Price\nB,EUR,1000,1", date=date(2005, 10, 24), apply=False)
    assert asked(following) == {("EUR", "underlying_price")}


def test_a_bonds_terms_are_asked_for_before_it_is_taken(book, restated):
    upload = book("Account,Symbol,Security type,Qty,Price,Market value\nA,ZGOV 4 2015,Bond,50000,101,50500")
    assert (upload.state, asked(upload)) == (
        "refused",
        {("ZGOV 4 2015", key) for key in ("bond_maturity", "issuer_type", "rating")},
    )
    restated(upload, answers={"ZGOV 4 2015": {"bond_maturity": "2015-06-01", "issuer_type": "canada"}})
    assert requirements() == {"A": "2020.00"}  # 4 % of 50,500


def test_a_row_that_cannot_be_used_leaves_only_its_account_incomplete(book, restated):
    upload = book("Account,Symbol,Qty,Price\nA,ZNEW,100,20\nB,ZNEW,5,20\nB,ZNEW 050916C20.00,1,0\nC,ZNEW,x,20")
    assert [each[:2] for each in errors(upload)] == [(4, "symbol"), (5, "Qty (quantity)")]
    assert restated(upload, skip_unusable=True).state == "applied"
    assert requirements() == {"A": "1000.00", "B": None, "C": None}
    assert "expired" in worded(AccountResult.unscoped.get(is_current=True, account__number="B").gaps[0])
    assert not ParticipantResult.unscoped.get(is_current=True).is_complete
    book("Account,Symbol,Qty,Price\nA,ZNEW,100,20\nB,ZNEW,5,20")
    assert requirements() == {"A": "1000.00", "B": "50.00"}


def test_a_row_of_no_account_cannot_be_set_aside(book, restated):
    upload = book("Account,Symbol,Qty,Price\nA,ZNEW,100,20\n,ZNEW,5,20")
    assert restated(upload, skip_unusable=True).state == "refused"


def test_the_desks_price_wins_and_a_large_difference_is_shown(book):
    security("XYZ", close="10")
    upload = book("Account,Symbol,Qty,Price\nA,XYZ,100,20")
    assert requirements() == {"A": "500.00"}
    assert any("XYZ (10 ≠ 20)" in caution for caution in worded_report(upload)["cautions"])


def test_one_security_has_one_price(book):
    assert errors(book("Account,Symbol,Qty,Price\nA,ZNEW,100,20\nB,ZNEW,5,21"))[0][:2] == (3, "price")


def test_a_book_without_cash_does_not_erase_a_debit_that_was_sent_apart(book, desk):
    desk.cash(desk.account("A"), "-900")
    book("Account,Symbol,Qty,Price\nA,ZNEW,100,20")
    assert AccountResult.unscoped.get(is_current=True).equity == 1100


def test_a_contract_of_another_size_is_another_product(book):
    book("Account,Symbol,Qty,Price,Mult\nA,ZNEW,1,20,\nA,ZNEW 051216C20.00,1,2,10\nA,ZNEW 051216C20.00,1,2,")
    assert held() == ["A: +1 ZNEW", "A: +1 ZNEW 051216C20.00", "A: +1 ZNEW/10 051216C20.00"]


def test_positions_alone_do_not_pass_an_option_over_the_counter_for_a_listed_one(desk):
    desk.account("A")
    text = "account,symbol,quantity,clearing\nA,USX 051216C120.00,100,otc"
    assert errors(send("positions", text, desk.user("officer"), date=DAY))[0][:2] == (2, "clearing")


def test_a_currency_column_is_that_of_the_price_unless_nothing_else_names_the_holding(desk):
    desk.account("A"), security("IBM", currency=desk.usd)
    send(
        "positions",
        "account,kind,symbol,currency,quantity\nA,,IBM,USD,5\nA,asset,,USD,7",
        participant=desk.alpha,
        date=DAY,
    )
    assert held() == ["A: +5 IBM", "A: +7 USD"]


def test_a_clerk_sends_the_bourses_download_as_prices(desk):
    Product.objects.create(symbol="ZABI", underlying=security("ZABI"), unit=100)
    Product.objects.create(symbol="LRF", kind="future", underlying=security("LRN20", "index"), unit=200)
    for name in ("mx-eod-options.csv", "mx-eod-futures.csv"):
        assert errors(send("prices", (SAMPLES / name).read_bytes(), desk.user("clerk"))) == []
    assert sorted((str(each.series), each.value, each.volatility) for each in Price.objects.all()) == [
        ("LRF 270319F", Decimal("635.88"), None),
        ("LRF 270618F", Decimal("636.40"), None),
        ("ZABI 270320C37.00", Decimal("0.50"), Decimal("21.4")),
        ("ZABI 270320P32.00", Decimal("0.75"), Decimal("22.9")),
    ]
    assert Underlying.objects.get(symbol="ZABI").closes.get(date=SAMPLE_DAY).value == Decimal("33.81")


def test_two_roots_do_not_net_against_a_limit(book):
    book("Account,Symbol,Qty,Price\nA,ZNEW,0,20\nA,ZNEW 051216C20.00,14000,1\nA,ZNEW1 051216C20.00,-14000,1")
    assert Finding.unscoped.filter(kind="limit_breach").count() == 2


def test_another_issuers_bond_takes_one_round_of_answers(book, restated):
    upload = book("Account,Symbol,Security type,Qty,Price,Market value\nA,ZCORP 4 2015,Bond,50000,101,50500")
    assert ("ZCORP 4 2015", "rating") in asked(upload)
    terms = {"bond_maturity": "2015-06-01", "issuer_type": "corporate", "rating": "BBB"}
    restated(upload, answers={"ZCORP 4 2015": terms})
    assert requirements() == {"A": "5050.00"}  # 10 % of 50,500


@pytest.mark.parametrize("table", ["book", "positions"])
def test_an_export_of_bonds_and_of_two_listings_changes_nothing_when_sent_again(desk, book, client, table):
    upload = book(
        "Account,Symbol,Security type,Qty,Price,Currency,Market value,Margin rate\n"
        "A,ZGOV 4 2015,Bond,50000,101,CAD,50500,4%\nA,ZTWO,Equity,10,20,CAD,,\nB,ZTWO,Equity,30,200,USD,,\n"
        "B,ZTWO 051216C210.00,Option,-1,2,USD,,\nB,USD,Cash,500,1,USD,,\nB,CAD,Cash,-70,1,CAD,,"
    )
    assert upload.state == "applied"
    client.force_login(desk.user("officer"))
    exported = client.get(reverse("uploads:export", args=[table]), {"date": DAY, "format": "csv"}).getvalue()
    again = send(table, exported, desk.user("officer"))
    assert (errors(again), again.state) == ([], "unchanged")


def test_the_preview_uses_words_and_not_codes(book):
    upload = book("Account,Account type,Symbol,Qty,Price\nA,Margin,SXFZ05,1,600", apply=False)
    report = worded_report(upload)
    assert report["sample"][0]["values"][1] == "client margin"
    assert "SXF, in dollars a contract" in [each["label"] for each in report["questions"]]
    assert "The account A is new, of type “Client, margin”." in report["changes"]
    with translation.override("fr"):
        assert "Client, sur marge" in " ".join(worded_report(upload)["changes"])
