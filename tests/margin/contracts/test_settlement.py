from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse
from pypdf import PdfReader

from accounts.models import Account
from margin.contracts.models import ContractTerms, Fixing
from margin.contracts.settlement import settlement_values
from margin.contracts.statements import SettlementStatement
from margin.contracts.watch import check_contracts
from margin.findings.models import Finding
from margin.runs.models import AccountResult
from rates.models import Close, Underlying
from rates.products.models import Product
from tests.accounts.uploads.sending import errors, send
from tests.desk import DAY, DECEMBER

THURSDAY, MONDAY = date(2005, 10, 20), date(2005, 10, 24)


@pytest.fixture
def expiring(desk):
    """At 1.2050, the 119 call is worth $150, the 121 put $50, and the 121 call nothing."""
    first, second = desk.account("A1"), desk.account("B1", participant=desk.beta)
    call = desk.series("call", "119", expiry=DAY)
    desk.hold(first, 12, call)
    desk.hold(first, -2, call)
    desk.hold(first, -4, desk.series("put", "121", expiry=DAY))
    desk.hold(first, -7, desk.series("call", "121", expiry=DAY))
    desk.hold(first, 9, desk.series("call", "119", "2"))
    desk.hold(second, -10, call)
    return call


def fix(desk, value="1.2050"):
    return Fixing.objects.create(underlying=desk.usd, date=DAY, value=Decimal(value))


def nets():
    return {each.account.number: each.net for each in SettlementStatement(DAY, Account.unscoped.all()).accounts}


def test_holders_receive_what_writers_pay(desk, expiring):
    fix(desk)
    assert nets() == {"A1": 1500 - 200, "B1": -1500}


def test_only_the_banks_own_rate_stands_for_a_fixing(desk, expiring):
    assert nets() == {"A1": None, "B1": None}
    assert "fixing is missing" in str(SettlementStatement(DAY, Account.unscoped.all()).warnings()[0])
    Close.objects.update(source="valet")
    assert nets() == {"A1": 1000 - 400, "B1": -1000}
    fix(desk)
    assert nets()["B1"] == -1500


def test_an_index_settles_at_its_opening_level(desk):
    index = Underlying.objects.create(symbol="TX60", asset_class="index", name_en="Index")
    Product.objects.create(symbol="SXO", underlying=index, unit=100)
    desk.hold(desk.account("A1"), 3, desk.series("put", "600", expiry=DAY, product="SXO"))
    Fixing.objects.create(underlying=index, date=DAY, value=Decimal("587.66"))
    assert nets() == {"A1": 3 * 1234}


def test_a_sponsored_option_is_converted_at_spot_and_a_delivered_one_is_left_out(desk):
    share = Underlying.objects.create(symbol="ABC", asset_class="equity", name_en="Share", currency=desk.usd)
    Product.objects.create(symbol="SPO", underlying=share, unit=10, is_sponsored=True, settlement="cash")
    Product.objects.create(symbol="ABC", underlying=share, unit=100)
    account = desk.account("A1")
    for symbol in ("SPO", "ABC"):
        desk.hold(account, 4, desk.series("call", "50", expiry=DAY, product=symbol))
    Fixing.objects.create(underlying=share, date=DAY, value=Decimal("52.50"), exchange_rate=Decimal("1.2"))
    assert nets() == {"A1": 120}  # 4 × 10 × US$2.50


def test_a_settled_series_is_worth_its_amount_on_the_day_and_nothing_after(desk, expiring):
    series = [expiring.pk, desk.series("call", "119", expiry=DECEMBER).pk]
    assert settlement_values(DAY, series) == {}
    fix(desk)
    assert [settlement_values(day, series) for day in (THURSDAY, DAY, MONDAY)] == [
        {},
        {expiring.pk: 150},
        {expiring.pk: 0},
    ]


def test_positions_dropped_on_their_expiry_day_are_pointed_out(desk):
    account = desk.account("A1")
    desk.hold(account, 5, desk.series("call", "119", expiry=DAY), day=THURSDAY)
    assert "has sent no positions" in str(SettlementStatement(DAY, Account.unscoped.all()).warnings()[0])
    desk.hold(account, 1000, desk.usd)
    assert "not dropped" in str(SettlementStatement(DAY, Account.unscoped.all()).warnings()[0])
    assert SettlementStatement(DAY, Account.visible_to(desk.user("officer", desk.beta))).warnings() == []


def test_a_missing_fixing_is_a_finding_until_it_is_entered(desk, expiring):
    check_contracts(DAY)
    missing = Finding.unscoped.filter(kind="missing_fixing", closed_on=None)
    assert missing.count() == 1
    with desk.working():
        fix(desk)
    assert not missing.all()


@pytest.mark.parametrize("value", ["120.50", "0.8299"], ids=["cents", "inverted"])
def test_a_fixing_far_from_the_close_is_refused(desk, value):
    with pytest.raises(ValidationError, match="nearest close"):
        Fixing(underlying=desk.usd, date=DAY, value=Decimal(value)).full_clean()


def test_an_officer_gets_the_statement_of_one_firm_in_every_form(desk, expiring, client):
    fix(desk)
    client.force_login(desk.user("officer"))
    page = client.get("/settlement/").text
    table = b"".join(client.get("/settlement/", {"export": "csv"}).streaming_content).decode()
    document = PdfReader(BytesIO(b"".join(client.get("/settlement/", {"export": "pdf"}).streaming_content)))
    for text in (page, table, document.pages[0].extract_text()):
        assert "1300.00" in text.replace(",", "")
        assert "BETA" not in text.upper()
    (account,) = client.get("/api/v1/settlement/statement/", {"date": DAY}).json()["accounts"]
    assert (account["net"], [line["amount"] for line in account["lines"]]) == (
        "1300.00",
        ["1500.00", "0.00", "-200.00"],
    )


def test_once_fixed_a_series_bears_no_margin_and_its_amount_is_in_equity(desk, client):
    def figures():
        return AccountResult.unscoped.values_list("requirement", "equity").get(is_current=True)

    with desk.working():
        account = desk.account("A1")
        desk.hold(account, -10, desk.series("call", "119", "1", expiry=DAY))
        desk.cash(account, 5000)
    assert figures() == (3600, 4000)
    assert Finding.unscoped.filter(kind="missing_fixing")
    with desk.working():
        fix(desk)
    assert figures() == (0, 3500)
    client.force_login(desk.user("officer"))
    assert "−$1,500.00" in client.get(reverse("dashboard:account", args=[account.pk])).text


def test_fixings_terms_and_eligibility_are_uploaded(desk, expiring):
    files = {
        "fixings": "Devise;Date;Taux à midi\nUSD;2005-10-21;1,2050\n",
        "eligibility": "product,approved_on\nUSX,2005-09-26\n",
        "contract-terms": "option_class,effective_from,article,tick,expiry_rule\nequity,2015-06-01,6624,0.01,friday\n",
    }
    for kind, text in [*files.items(), *files.items()]:
        assert errors(send(kind, text, desk.user("clerk"))) == []
    assert nets()["A1"] == 1300
    assert ContractTerms.objects.filter(option_class="equity").count() == 3  # with the two that are shipped


def test_the_statement_adds_up_what_is_received_and_paid_once_it_is_known(desk, expiring):
    assert SettlementStatement(DAY, Account.unscoped.all()).received is None
    fix(desk)
    statement = SettlementStatement(DAY, Account.unscoped.all())
    assert (statement.received, statement.paid) == (1300, 1500)
