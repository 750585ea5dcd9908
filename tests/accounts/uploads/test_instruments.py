"""Futures, options on them, warrants, baskets and commitments."""

from decimal import Decimal

import pytest
from django.urls import reverse

from accounts.positions.models import Position
from rates.products.models import Price, Product, Series
from tests.accounts.uploads.sending import errors, held, send
from tests.desk import DAY
from tests.securities import MARCH, index_with_units, security

PRODUCTS = """symbol,kind,underlying,unit,futures,style
IDO,future_option,IDX,200,IDF,
IDF,future,IDX,200,,
IDX,option,IDX,100,,
XYZ.WT,warrant,XYZ,1,,
"""
HEADER = "account,symbol,kind,underlying,expiry,strike,future_expiry,basket,contract_rate,quantity\n"
BOOK = """F1,,future,IDX,2005-12-16,,,,,1
F1,,call,IDX,2005-12-16,600,,,,2
F1,,future_put,IDX,2005-12-16,590,2006-03-17,,,3
F1,XYZ.WT 071231W12.00,,,,,,,,4
F1,XYZ,,,,,,IDX,,5
F1,,commitment,IDU,2005-11-01,,,,,6
F1,,forward,USD,2005-12-16,,,,1.205,7
"""


@pytest.fixture
def feed(desk):
    index_with_units(), security("XYZ", close="10")
    desk.account("F1", "inventory"), desk.account("A1")
    assert errors(send("products", PRODUCTS)) == []
    return lambda rows, **options: send("positions", HEADER + rows, participant=desk.alpha, date=DAY, **options)


def test_products_may_name_a_later_row_and_leave_their_style_to_the_desk(feed):
    assert Product.objects.get(symbol="IDO").futures.symbol == "IDF"
    assert send("products", PRODUCTS).state == "unchanged"


def test_each_kind_finds_its_product(feed):
    assert feed(BOOK, apply=False).state == "ready"
    assert errors(feed(BOOK)) == []
    assert [each.removeprefix("F1: ") for each in held()] == [
        *("+1 IDF 051216F", "+2 IDX 051216C600.00", "+3 IDO 051216P590.00", "+4 XYZ.WT 071231W12.00"),
        *("+5 XYZ", "+6 IDU", "+7 USD"),
    ]
    assert Series.objects.get(kind="put").future.expiry == MARCH
    assert Position.unscoped.get(quantity=5).basket.symbol == "IDX"
    assert Position.unscoped.get(is_commitment=True).quantity == 6
    assert feed(BOOK).state == "unchanged"


@pytest.mark.parametrize("language", ["en", "fr"])
def test_their_exports_can_be_sent_again(feed, desk, client, language):
    feed(BOOK)
    client.force_login(desk.user("clerk"))
    for name in ("positions", "series", "products"):
        for address in (reverse("uploads:export", args=[name]), reverse(f"dashboard:{name}")):
            export = client.get(address, {"export": "csv", "date": DAY}, HTTP_ACCEPT_LANGUAGE=language)
            upload = send(name, export.getvalue())
            assert (address, errors(upload), upload.state) == (address, [], "unchanged")


@pytest.mark.parametrize(
    ("row", "column"),
    [
        ("F1,,future,IDX,2005-12-16,600,,,,1", "strike"),
        ("F1,,future,XYZ,2005-12-16,,,,,1", "kind"),
        ("F1,,future_call,USD,2005-12-16,120,,,,1", "kind"),
        ("F1,,call,IDX,2005-12-16,600,2006-03-17,,,1", "future_expiry"),
        ("F1,IDO 051216P590.00,,,,,2006-06-16,,,1", "future_expiry"),
        ("F1,XYZ,,,,,,USD,,1", "basket"),
        ("A1,,commitment,IDU,2005-11-01,,,,,1", "account"),
        ("F1,,commitment,IDU,2005-11-01,,,,,-1", "quantity"),
    ],
)
def test_terms_that_do_not_go_together(feed, row, column):
    feed(BOOK)
    assert [each[:2] for each in errors(feed(row))] == [(2, column)]


def test_prices_of_futures_and_volatilities(feed):
    send("prices", "symbol,price,volatility\nIDF 051216F,601.5,\nIDX 051216C600.00,12,18.5 %\n", date=DAY)
    assert sorted(Price.objects.values_list("value", "volatility")) == [(12, Decimal("18.5")), (Decimal("601.5"), None)]
