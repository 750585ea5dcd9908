from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction

from accounts.own_market.models import OwnQuote
from accounts.own_market.quotes import facts_on, to_json
from accounts.positions.models import Position
from rates.models import Underlying
from rates.products.models import Product, Series
from tests.desk import DAY, DECEMBER


def test_an_own_row_is_known_to_its_firm_alone(desk):
    for owner, currency in [(desk.alpha, None), (desk.alpha, desk.usd), (desk.beta, None)]:
        Underlying.everyones.create(owner=owner, symbol="ABC", asset_class="equity", currency=currency)
    found = [
        rows.filter(symbol="ABC").count() for rows in map(Underlying.known_to, [desk.alpha.pk, desk.beta.pk, None])
    ]
    assert found == [2, 1, 0]
    assert not Underlying.objects.filter(symbol="ABC").exists()
    with pytest.raises(IntegrityError), transaction.atomic():
        Underlying.everyones.create(owner=desk.alpha, symbol="ABC", asset_class="equity")


def test_the_desks_rows_stay_unique_in_the_admin_and_the_api(desk, client):
    client.force_login(desk.user("administrator"))
    usx = Product.objects.get(symbol="USX")
    desk.series("call", "120")
    twice = [
        ("underlyings", "rates/underlying", {"symbol": "usd", "asset_class": "equity", "name_en": "X"}),
        ("products", "products/product", {"symbol": "USX", "kind": "option", "underlying": desk.usd.pk, "unit": 1}),
        ("series", "products/series", {"product": usx.pk, "kind": "call", "expiry": DECEMBER, "strike": "120"}),
    ]
    for route, page, fields in twice:
        answer = client.post(f"/api/v1/{route}/", fields, "application/json")
        assert answer.status_code == 400, answer.text
        assert "already exists" in client.post(f"/admin/{page}/add/", fields).text
    Series.everyones.create(owner=desk.beta, product=usx, kind="call", expiry=DECEMBER, strike=121)
    answer = client.post("/api/v1/series/", twice[2][2] | {"strike": "121"}, "application/json")
    assert answer.status_code == 201, answer.text


def test_a_price_holds_for_a_day_and_terms_until_they_change(desk):
    said = {
        date(2005, 10, 19): {"price": Decimal("1.19"), "margin_rate": Decimal(4), "group": 2, "listed_future": True},
        date(2005, 10, 20): {"price": Decimal("1.21"), "margin_rate": Decimal(5), "rating": None},
        date(2005, 10, 24): {"margin_rate": Decimal(6)},
    }
    for day, facts in said.items():
        OwnQuote.unscoped.create(participant=desk.alpha, date=day, underlying=desk.usd, facts=to_json(facts))
    lasting = {"margin_rate": 5, "group": 2, "listed_future": True}
    assert facts_on(desk.alpha.pk, DAY) == ({desk.usd.pk: lasting}, {})
    assert facts_on(desk.alpha.pk, date(2005, 10, 20))[0][desk.usd.pk] == lasting | {"price": Decimal("1.21")}
    assert facts_on(desk.beta.pk, DAY) == ({}, {})


@pytest.mark.parametrize("text", ["10.00", "0.000001", "-123456789.123456", "999999999999.99", "2.125"])
def test_a_quantity_comes_back_exactly(desk, client, text):
    position = desk.hold(desk.account("A1"), text, desk.usd)
    position.full_clean()
    assert f"{Position.unscoped.get().quantity:f}" == text
    client.force_login(desk.user("officer"))
    assert client.get(f"/api/v1/positions/{position.pk}/").json()["quantity"] == text


def test_a_quantity_of_sixteen_digits_is_refused(desk):
    with pytest.raises(ValidationError, match="at most 15 digits"):
        desk.hold(desk.account("A1"), "1234567890.123456", desk.usd).full_clean()
