"""Each kind of table, in each form of file, there and back."""

from datetime import date
from decimal import Decimal

import pytest
from django.db import transaction
from django.urls import reverse

from accounts.models import Account, Client
from accounts.positions.models import Issuer
from accounts.signals import book_changed
from accounts.uploads.catalogue import kinds
from accounts.uploads.reports import worded_report
from rates.models import Underlying
from rates.products.models import Price, Product
from rates.signals import market_changed
from tabular.cells import fold
from tabular.wording import Percent
from tests.accounts.uploads.sending import counts, errors, send
from tests.desk import DAY, DECEMBER
from tests.tabular.forms import FORMS, text

OPTION = {"kind": "put", "product": "USX", "expiry": DECEMBER, "strike": Decimal("120.5")}
OF_ALPHA = {"participant": "ALPHA"}
SAMPLES = {
    "participants": {"code": "GAMMA", "name": "=Société Générique, inc.", "approved_on": date(2004, 3, 2)},
    "capital": {
        **OF_ALPHA,
        "date": DAY,
        "net_allowable_assets": Decimal("-1234567.89"),
        "minimum_capital": 250000,
        "other_margin": 0,
    },
    "clients": {**OF_ALPHA, "reference": "0042", "name": "Hélène", "counterparty_type": "regulated_entity"},
    "accounts": {**OF_ALPHA, "number": "0099", "type": "client_cash", "client": "C-007"},
    "positions": {**OF_ALPHA, "date": DAY, "account": "007", **OPTION, "quantity": -1200},
    "cash": {**OF_ALPHA, "date": DAY, "account": "007", "amount": Decimal("-1234.56")},
    "issuers": {"name": "Fiducie Générique", "kind": "trust", "capital_and_surplus": 5000000},
    "covers": {
        **OF_ALPHA,
        "account": "007",
        "reference": "R-1",
        "kind": "guarantee",
        "issuer": "Bank",
        "amount": 12050,
        "deposited_on": DAY,
        "option_kind": "put",
        **{key: OPTION[key] for key in ("product", "expiry", "strike")},
    },
    "products": {"symbol": "NA", "underlying": "NA", "unit": 100, "style": "american"},
    "series": OPTION,
    "prices": {"date": DAY, **OPTION, "price": Decimal("1.205")},
    "margin-rates": {"underlying": "NA", "effective_from": DAY, "rate": Percent("2.9")},
}


@pytest.fixture(autouse=True)
def furnished(desk):
    desk.account("007")
    Issuer.objects.create(name="Bank", kind="bank")
    Underlying.objects.get_or_create(symbol="NA", defaults={"asset_class": "equity", "name_en": "A bank"})


def sample(name):
    return [list(SAMPLES[name]), list(SAMPLES[name].values())]


def holds(desk, name):
    kind = kinds()[name]
    keys = [column.key for column in kind.written_columns]
    rows = (dict(zip(keys, row, strict=True)) for row in kind.export(desk.user("administrator"), None, None))
    return any(row.items() >= SAMPLES[name].items() for row in rows)


@pytest.mark.parametrize("name", SAMPLES)
def test_every_form_gives_the_clean_result(desk, name):
    assert not holds(desk, name)
    for form, save in FORMS.items():
        with transaction.atomic():
            upload = send(name, save(sample(name)))
            assert (form, errors(upload), upload.state, upload.row_count) == (form, [], "applied", 1)
            assert holds(desk, name), form
            transaction.set_rollback(True)


@pytest.mark.parametrize("name", SAMPLES)
def test_a_preview_changes_nothing_and_foretells_the_result(desk, name):
    preview = send(name, text(sample(name)), apply=False)
    assert (preview.state, holds(desk, name)) == ("ready", False)
    assert counts(send(name, text(sample(name)))) == counts(preview)
    assert send(name, text(sample(name))).state == "unchanged"


LISTS = {"capital": "dashboard:capital-figures", "margin-rates": None}


@pytest.mark.parametrize("name", SAMPLES)
def test_an_export_can_be_sent_again(desk, client, name):
    send(name, text(sample(name)))
    client.force_login(desk.user("administrator"))
    for language in ("en", "fr"):
        for extension in ("csv", "xlsx"):
            address = reverse("uploads:export", args=[name])
            upload = send(name, client.get(address, {"format": extension}, HTTP_ACCEPT_LANGUAGE=language).getvalue())
            assert (errors(upload), upload.state) == ([], "unchanged")
            assert all(each["column"] for each in upload.report["headers"])
        if route := LISTS.get(name, f"dashboard:{name}"):
            listed = client.get(reverse(route), {"export": "csv", "date": DAY}, HTTP_ACCEPT_LANGUAGE=language)
            upload = send(name, listed.getvalue())
            assert (errors(upload), upload.state) == ([], "unchanged")


def test_no_header_names_two_columns_of_one_kind():
    for name, kind in kinds().items():
        meanings = {}
        for column in kind.columns:
            for header in (column.key, *column.en, *column.fr):
                assert meanings.setdefault(fold(header), column.key) == column.key, (name, header)


def test_an_absent_column_is_left_alone_and_an_empty_cell_resets(desk):
    officer = desk.user("officer")
    upload = send("clients", "reference,name\nC-007,Renamed\n", officer)
    assert Client.unscoped.get().address == "2 Test Street"
    assert worded_report(upload)["changes"] == [
        "Row 2 changes name of Client 007 (C-007) from “Client 007” to “Renamed”."
    ]
    send("clients", "reference,name,address\nC-007,Renamed,\n", officer)
    assert Client.unscoped.get().address == ""


@pytest.mark.parametrize("name", ["clients", "capital", "prices"])
def test_history_tells_who_wrote_each_row(desk, name):
    upload = send(name, text(sample(name)), desk.user("clerk"))
    latest = kinds()[name].model.history.latest()
    assert (latest.history_user, latest.history_change_reason) == (desk.user("clerk"), f"upload {upload.pk}")


def test_a_repeated_row_is_taken_once_unless_it_differs(desk):
    content = "reference,name\nX,One\nX,One\n"
    assert counts(send("clients", content, desk.user("officer"))) == {"client": {"added": 1}}
    assert errors(send("clients", content + "X,Two\n", desk.user("officer"))) == [
        (4, "reference", "Row 2 gives other values for the same thing.")
    ]


def test_an_account_passes_the_models_checks_and_finds_only_its_own_firms_clients(desk):
    desk.account("B1", participant=desk.beta)
    content = "number,type,client\nX1,margin,C-B1\nX2,margin,\nX3,savings,C-007\nX4,inventory,\n"
    upload = send("accounts", content, desk.user("officer"))
    assert [each[:2] for each in errors(upload)] == [(2, "client"), (3, "client"), (4, "type")]
    assert Account.unscoped.count() == 2


@pytest.mark.parametrize("price", ["-0.01", "NaN", "inf", "121", "1e9", ""])
def test_an_impossible_price_is_refused(price):
    upload = send("prices", f"symbol,price\nUSX 051216C120.00,{price}\n", date=DAY)
    assert [each[:2] for each in errors(upload)] == [(2, "price")]
    assert not Price.objects.exists()


def test_a_code_or_symbol_in_another_case_makes_no_twin():
    assert errors(send("participants", "code,name\nalpha,Twin\n"))[0][:2] == (2, "code")
    send("products", "symbol,underlying,unit\nusx,usd,10000\n")
    assert Product.objects.filter(symbol__iexact="USX").count() == 1


@pytest.mark.parametrize(("name", "signal"), [("accounts", book_changed), ("prices", market_changed)])
def test_a_bulk_write_is_announced_and_a_preview_is_not(name, signal):
    heard = []

    def listen(**change):
        heard.append(change.get("accounts") or change.get("series"))

    signal.connect(listen)
    send(name, text(sample(name)), apply=False)
    assert heard == []
    send(name, text(sample(name)))
    assert heard == [{Account.unscoped.get(number="0099").pk if name == "accounts" else Price.objects.get().series_id}]
