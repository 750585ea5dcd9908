"""Series are common to all firms, so one firm's must neither spoil nor inform another."""

from datetime import date

import pytest
from django.urls import reverse

from margin.rulebooks.models import SpecialRequirement
from rates.products.futures import futures_behind
from rates.products.models import Product, Series
from tests.accounts.uploads.sending import errors, send
from tests.desk import DAY, DECEMBER
from tests.securities import index_with_units
from tests.walk import text_of

NOVEMBER = date(2005, 11, 18)


@pytest.fixture
def officers_file(desk):
    index_with_units()
    send("products", "symbol,kind,underlying,unit,futures\nIDF,future,IDX,200,\nIDO,future_option,IDX,200,IDF\n")
    desk.account("F1", "inventory")

    def sent(row):
        text = f"account,symbol,future_expiry,quantity\nF1,{row},1\n"
        return errors(send("positions", text, desk.user("officer"), participant=desk.alpha, date=DAY))

    return sent


def month_behind(option, firm):
    month = futures_behind([option], firm.pk).get(option.pk)
    return month and Series.everyones.get(pk=month).expiry


def test_a_month_that_only_a_firm_lists_yields_to_the_desks(desk, officers_file):
    option = desk.series("call", "600", expiry=NOVEMBER, product="IDO")
    Series.everyones.create(owner=desk.alpha, product=option.product.futures, kind="future", expiry=date(2005, 11, 25))
    assert [month_behind(option, firm) for firm in (desk.alpha, desk.beta)] == [date(2005, 11, 25), None]
    send("series", "symbol\nIDF 051216F\n", desk.user("clerk"))
    assert [month_behind(option, firm) for firm in (desk.alpha, desk.beta)] == [DECEMBER, DECEMBER]


def test_a_firm_cannot_tie_a_new_option_against_the_desks_month(desk, officers_file):
    send("series", "symbol\nIDF 051216F\n", desk.user("clerk"))
    cause = "This option is on IDF 051216F, unless a clerk lists it otherwise."
    assert officers_file("IDO 051118C600.00,2005-11-25") == [(2, "future_expiry", cause)]
    assert officers_file("IDO 051118C600.00,2005-12-16") == []


@pytest.fixture
def private(desk):
    Product.objects.create(symbol="PRIV", underlying=desk.usd, unit=10_000, clearing_house="otc")
    series = desk.series("call", "123.45", "0.87", product="PRIV")
    desk.hold(desk.account("A1"), 1, series)
    desk.hold(desk.account("B1", participant=desk.beta), 1, desk.series("call", "120", "1"))
    return series


def test_a_series_over_the_counter_is_seen_by_its_holder_and_the_desk(desk, client, private):
    addresses = [
        reverse("dashboard:series"),
        reverse("dashboard:prices"),
        reverse("dashboard:search", query={"q": "PRIV"}),
        reverse("pretrade:check"),
        reverse("uploads:export", args=["series"]),
        reverse("uploads:export", args=["prices"]),
        "/api/v1/series/",
    ]
    for user, sees in [("regulator", True), ("officer", True), (None, False)]:
        client.force_login(desk.user(user) if user else desk.user("officer", desk.beta))
        assert {each: "123.45" in text_of(client.get(each)) for each in addresses} == dict.fromkeys(addresses, sees)


def test_another_firm_cannot_reach_it_by_name(desk, client, private):
    stranger = desk.user("officer", desk.beta)
    client.force_login(stranger)
    order = {"account_number": "B1", "quantity": 1}
    for name in ({"symbol": str(private)}, {"series": private.pk}):
        assert client.post("/api/v1/order-checks/", order | name, "application/json").status_code == 400
    scenario = {"date": DAY, "legs": [{"symbol": str(private), "quantity": 1}]}
    answer = client.post(reverse("api:what-if-list"), scenario, "application/json")
    assert (answer.status_code, "87" in answer.text) == (200, False)
    SpecialRequirement.unscoped.create(reference="1", effective_from=DAY, series=private, per_contract=1)
    assert [SpecialRequirement.visible_to(user).count() for user in (desk.user("officer"), stranger)] == [1, 0]
