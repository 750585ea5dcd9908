from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from rates.products.models import ExchangeMargin, Price, Product, Series
from tests.desk import DAY, DECEMBER
from tests.securities import MARCH, product, security, series


@pytest.fixture
def futures(desk):
    return product("IDF", security("IDX", "index", "600"), 200, kind="future")


def refused(row):
    with pytest.raises(ValidationError) as error:
        row.full_clean()
    return sorted(error.value.message_dict)


def test_a_product_takes_the_usual_terms_of_its_class_and_shows_them(futures):
    on_shares, on_index = product("ABC", security("ABC")), product("IDO", futures.underlying)
    assert (on_shares.style, on_shares.settlement) == ("american", "delivery")
    assert (on_index.style, on_index.settlement) == ("european", "cash")


@pytest.mark.parametrize(
    ("fields", "blamed"),
    [
        ({"unit": None}, "unit"),
        ({"kind": "warrant"}, "underlying"),
        ({"kind": "future_option"}, "futures"),
        ({"kind": "future_option", "futures": True, "unit": 1}, "futures"),
        ({"futures": True}, "futures"),
        ({"kind": "future", "clearing_house": "otc"}, "clearing_house"),
        ({"is_sponsored": True, "clearing_house": "otc"}, "is_sponsored"),
    ],
)
def test_a_product_that_the_engine_could_not_margin_is_refused(futures, fields, blamed):
    fields = {"unit": 200} | fields | {"futures": futures if "futures" in fields else None}
    assert refused(Product(symbol="NEW", underlying=futures.underlying, **fields)) == [blamed]


def test_a_series_fits_its_product(futures):
    december = series(futures, "future")
    options = product("IDP", futures.underlying, 200, kind="future_option", futures=futures)
    assert str(december) == "IDF 051216F"
    assert refused(Series(product=futures, kind="call", expiry=MARCH, strike=600)) == ["kind"]
    assert refused(Series(product=futures, kind="future", expiry=MARCH, strike=600)) == ["strike"]
    assert refused(Series(product=futures, kind="future", expiry=DECEMBER)) == ["__all__"]
    assert refused(Series(product=options, kind="put", expiry=MARCH)) == ["strike"]
    assert refused(Series(product=options, kind="put", expiry=MARCH, strike=600, future=december)) == ["future"]
    futures.kind = "option"
    assert refused(futures) == ["kind"]


def test_a_price_that_cannot_be_right_is_refused(desk, futures):
    in_cents = series(product("USF", desk.usd, 100_000, kind="future"), "future")
    assert refused(Price(series=in_cents, date=DAY, value=120)) == ["value"]
    assert refused(Price(series=desk.series("call", "120"), date=DAY, value=-1)) == ["value"]
    assert refused(Price(series=series(futures, "future"), date=DAY, value=600, volatility=20)) == ["volatility"]
    assert refused(Price(series=desk.series("call", "120"), date=DAY, value=1, volatility=Decimal("0.2"))) == [
        "volatility"
    ]


def test_the_table_is_for_futures_and_a_hedger_pays_no_more(futures):
    options = Product.objects.get(symbol="USX")
    assert refused(ExchangeMargin(product=options, effective_from=DAY, speculator=1)) == ["product"]
    assert refused(ExchangeMargin(product=futures, effective_from=DAY, speculator=1, hedger=2)) == ["hedger"]


def test_futures_and_their_margins_can_be_entered_through_the_api(desk, futures, client):
    client.force_login(desk.user("clerk"))

    def post(route, **fields):
        return client.post(f"/api/v1/{route}/", {"product": futures.pk, **fields}, "application/json").status_code

    assert [post("series", kind="future", expiry=DECEMBER) for _ in range(2)] == [201, 400]
    assert [post("futures-margins", effective_from=DAY, speculator="7000") for _ in range(2)] == [201, 400]
    assert post("futures-margins", effective_from=DAY, speculator="7500", expiry=DECEMBER) == 201


def test_a_price_in_the_future_is_refused_by_every_way_in(desk):
    assert refused(Price(series=desk.series("call", "120"), date=DAY.replace(year=2099), value=1)) == ["date"]


def test_a_products_symbol_is_the_same_in_any_case(desk):
    assert refused(Product(symbol="usx", underlying=desk.usd, unit=1)) == ["symbol"]
