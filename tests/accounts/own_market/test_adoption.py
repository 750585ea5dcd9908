from datetime import date
from decimal import Decimal
from importlib import import_module
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.db import connection
from django.urls import reverse

from accounts.own_market.adoption import adopt, replace_twins
from accounts.own_market.models import OwnQuote
from accounts.positions.models import Cover, Issuer, Position
from rates.models import Close, MarginRate, Underlying
from rates.products.models import ExchangeMargin, Price, Product, Series
from rates.securities.models import Bond, IndexUnit
from tests.accounts.own_market.records import holder, own_product, own_security, own_series, quote
from tests.desk import DAY, DECEMBER
from tests.securities import MARCH, product, requirement, result, security, series
from tests.walk import text_of


def covered_call(desk, firm, close="25", **terms):
    share = own_security(firm, "ABC", price=close, reduced_margin=True)
    call = own_series(firm, own_product(firm, "ABC", share, **terms), "call", 30, price="0.5")
    return share, call, holder(desk, (200, share), (-1, call), firm=firm)


def test_adoption_keeps_the_firms_figures_and_replaces_other_firms_twins(desk, client):
    _, call, ours = covered_call(desk, desk.alpha)
    _, _, theirs = covered_call(desk, desk.beta, close="28")
    before = requirement(ours)
    assert requirement(theirs) != before
    client.force_login(desk.user("clerk"))
    with desk.working():
        page = client.post(reverse("own_market:series"), {"ids": [call.pk]}, follow=True)
    assert "Rows adopted: 1." in page.text
    assert (requirement(ours), requirement(theirs), result(ours).own_records) == (before, before, None)
    assert result(theirs).price_differences == [{"name": "ABC", "desk": "25", "firm": "28"}]
    assert not any(model.everyones.filter(owner__isnull=False).exists() for model in (Underlying, Product, Series))
    assert Price.objects.get(series=call).value == Decimal("0.5")


def test_adoption_brings_rates_and_terms(desk, client):
    firm = desk.alpha
    index = own_security(firm, "IDX", "index", price="600", margin_rate="9")
    quote(firm, index, date(2005, 10, 20), margin_rate="8")
    own_security(firm, "IDU", "index_unit", price="60", index="IDX", units_per_index="10")
    own_security(firm, "CORP", "bond", price="98", bond_maturity="2010-06-01", issuer_type="corporate")
    own_series(firm, own_product(firm, "IDF", index, 200, kind="future"), "future", exchange_margin="9000")
    client.force_login(desk.user("clerk"))
    client.post(reverse("own_market:prices"), {"all": ""})
    assert list(MarginRate.objects.filter(underlying=index).values_list("rate", flat=True)) == [9, 8]
    assert (IndexUnit.objects.get().index, Bond.objects.get().is_canada) == (index, False)
    assert ExchangeMargin.objects.values_list("speculator", "expiry").get() == (9000, DECEMBER)


def test_a_price_is_adopted_only_where_the_desk_has_none(desk, client):
    bare, priced = security("BARE"), security("PRICED", close="20")
    ids = [quote(desk.alpha, each, price="30", margin_rate="1").pk for each in (bare, priced)]
    client.force_login(desk.user("clerk"))
    answer = client.post("/api/v1/own-prices/adopt/", {"ids": ids}, "application/json").json()
    assert (answer["adopted"], [each["name"] for each in answer["refused"]]) == (1, [f"PRICED {DAY}"])
    assert [Close.objects.get(underlying=each).value for each in (bare, priced)] == [30, 20]
    assert not MarginRate.objects.filter(underlying__in=[bare, priced]).exists()


def test_a_refusal_changes_nothing(desk):
    share, call, _ = covered_call(desk, desk.alpha)
    product("ABC", desk.usd)
    outcome = adopt([call], desk.user("clerk"))
    assert outcome.refused == [(str(call), "The desk has ABC already, with other terms.")]
    assert Underlying.everyones.get(pk=share.pk).owner == desk.alpha


def test_the_desks_twin_replaces_an_own_record_with_all_that_names_it(desk):
    _, call, account = covered_call(desk, desk.alpha)
    abroad = own_security(desk.alpha, "ABC", currency=desk.usd)
    issuer = Issuer.objects.create(name="Bank", kind="bank")
    Cover.unscoped.create(account=account, kind="escrow", series=call, issuer=issuer, amount=1, deposited_on=MARCH)
    with desk.working():
        twin = series(product("ABC", security("ABC", close="26")), "call", 30)
    assert list(Underlying.everyones.filter(owner=desk.alpha)) == [abroad]
    assert Cover.unscoped.get().series == Position.unscoped.get(series__isnull=False).series == twin
    assert result(account).equity == 200 * 26 - 50
    assert result(account).own_records == [{"name": str(twin), "is_own": False, "facts": ["price"]}]


def test_twins_need_equal_terms(desk):
    covered_call(desk, desk.alpha, unit=10)
    series(product("ABC", security("ABC")), "call", 30)
    assert [model.everyones.filter(owner=desk.alpha).count() for model in (Underlying, Product, Series)] == [0, 1, 1]


def test_rows_written_in_bulk_are_replaced_on_request(desk, django_assert_max_num_queries):
    index = security("IDX", "index")
    futures = product("IDF", index, 200, kind="future")
    own = own_series(desk.alpha, futures, "future", price="601", exchange_margin="5000")
    with django_assert_max_num_queries(5):
        assert replace_twins() == 0
    (twin,) = Series.objects.bulk_create([Series(product=futures, kind="future", expiry=own.expiry)])
    quote(desk.alpha, twin, price="602")
    assert replace_twins() == 1
    assert OwnQuote.unscoped.values_list("series", "facts").get() == (
        twin.pk,
        {"price": "602", "exchange_margin": "5000"},
    )


@pytest.fixture
def private(desk):
    """Each firm has written the same terms over the counter, and the desk has adopted Alpha's."""
    otc = product("PRIV", desk.usd, 10_000, clearing_house="otc")
    rows = [own_series(firm, otc, "call", 123, price=price) for firm, price in [(desk.alpha, "0.87"), (desk.beta, "1")]]
    for row in rows:
        holder(desk, (1, row), firm=row.owner)
    assert adopt(rows[:1], desk.user("clerk")).adopted == 1
    return rows


def test_only_a_clerk_merges_series_over_the_counter(desk, private):
    stranger = desk.user("officer", desk.beta)
    assert replace_twins() == 0
    assert not Price.visible_to(stranger).exists()
    adopt(private[1:], desk.user("clerk"))
    assert Price.visible_to(stranger).get().value == Decimal("0.87")


def test_an_officer_neither_sees_nor_names_another_firms_records(desk, client):
    share, call, ours = covered_call(desk, desk.alpha)
    theirs = holder(desk, firm=desk.beta, number="B1")
    lists = ["dashboard:series", "dashboard:products", "instruments:securities", "pretrade:check", "limits:schedule"]
    lists += [f"own_market:{kind}" for kind in ("underlyings", "products", "series", "prices")]
    lists += [f"api:{own}{kind}-list" for kind in ("underlyings", "products", "series") for own in ("", "own-")]
    addresses = [reverse(name) for name in lists] + [reverse("dashboard:search", query={"q": "051216C30"})]
    addresses += [reverse("own_market:prices", query={"series": call.pk}), reverse("house:new")]
    client.force_login(desk.user("officer", desk.beta))
    assert [each for each in addresses if "ABC" in text_of(client.get(each))] == []

    def held(account, **what):
        row = {"account": account.pk, "date": DAY, "quantity": 1, **what}
        return client.post("/api/v1/positions/", row, "application/json")

    for name, row in [("series", call), ("underlying", share)]:
        assert held(theirs, **{name: row.pk}).text == held(theirs, **{name: 987654}).text.replace("987654", str(row.pk))
    client.force_login(desk.user("clerk"))
    assert "another firm's own record" in held(theirs, series=call.pk).text
    choices = {"app_label": "positions", "model_name": "position", "field_name": "series", "term": "ABC"}
    assert client.get(reverse("admin:autocomplete"), choices).json()["results"][0]["text"] == f"{call} · ALPHA"
    row = {"account": ours.pk, "date": DAY, "quantity": 1, "series": call.pk}
    assert client.post(reverse("admin:positions_position_add"), row).status_code == 302
    client.force_login(desk.user("officer"))
    assert held(ours, series=call.pk).status_code == 201
    assert all("ABC" in client.get(each).text for each in addresses[-3:])
    rate = {"participant": desk.alpha.pk, "underlying": share.pk, "rate": 80, "effective_from": DAY}
    with desk.working():
        assert client.post("/api/v1/house-rates/", rate, "application/json").status_code == 201
    assert result(ours).house_surcharge


def test_the_upgrade_gives_a_firm_the_series_that_only_it_vouches_for(desk):
    def listed(user, strike):
        row = Series(product=Product.objects.get(symbol="USX"), kind="call", expiry=DECEMBER, strike=strike)
        row._history_user = user
        row.save()
        desk.hold(account, 1, row)
        return row

    account, officer = desk.account("A1"), desk.user("officer")
    alone, shared, priced = (listed(officer, strike) for strike in (120, 121, 122))
    listed(desk.user("clerk"), 123)
    desk.hold(desk.account("B1", participant=desk.beta), 1, shared)
    Price.objects.create(series=priced, date=DAY, value=1)
    migration = import_module("accounts.own_market.migrations.0003_series_that_only_a_firm_vouches_for")
    migration.make_own(apps, SimpleNamespace(connection=connection))
    assert list(Series.everyones.filter(owner__isnull=False).values_list("pk", "owner")) == [(alone.pk, desk.alpha.pk)]
