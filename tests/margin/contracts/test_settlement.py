from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest
from django.core.exceptions import ValidationError
from pypdf import PdfReader

from accounts.models import Account
from margin.contracts.models import Fixing
from margin.contracts.settlement import settlement_values
from margin.contracts.statements import Statement
from margin.contracts.watch import check_contracts
from margin.findings.models import Finding
from rates.models import Close, Underlying
from rates.products.models import Product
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
    return {each.account.number: each.net for each in Statement(DAY, Account.unscoped.all()).accounts}


def test_holders_receive_what_writers_pay(desk, expiring):
    fix(desk)
    assert nets() == {"A1": 1500 - 200, "B1": -1500}


def test_only_the_banks_own_rate_stands_for_a_fixing(desk, expiring):
    assert nets() == {"A1": None, "B1": None}
    assert "fixing is missing" in str(Statement(DAY, Account.unscoped.all()).warnings()[0])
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
    assert "has sent no positions" in str(Statement(DAY, Account.unscoped.all()).warnings()[0])
    desk.hold(account, 1000, desk.usd)
    assert "not dropped" in str(Statement(DAY, Account.unscoped.all()).warnings()[0])
    assert Statement(DAY, Account.visible_to(desk.user("officer", desk.beta))).warnings() == []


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
