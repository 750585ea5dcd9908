import pytest
from django.contrib import admin
from django.urls import reverse

from accounts.models import Account
from rates.products.models import Product, Series


@pytest.fixture
def clerk(desk, client):
    client.force_login(desk.user("clerk"))
    return client


def offered(client, field, term):
    query = {"app_label": "positions", "model_name": "position", "field_name": field, "term": term}
    return [each["text"] for each in client.get("/admin/autocomplete/", query).json()["results"]]


def close(desk, day="2005-10-20"):
    return {"underlying": desk.usd.pk, "date": day, "value": "1,2050", "source": "entered"}


def test_every_list_and_form_opens_without_the_browsers_number_box(desk, client):
    client.force_login(desk.user("administrator"))
    for model in admin.site._registry:
        route = f"admin:{model._meta.app_label}_{model._meta.model_name}"
        assert client.get(reverse(f"{route}_changelist")).status_code == 200
        form = client.get(reverse(f"{route}_add"))
        assert form.status_code in (200, 403)
        assert 'type="number"' not in form.text, model


@pytest.mark.parametrize("language", ["en", "fr"])
def test_a_date_that_does_not_start_with_its_year_is_refused(desk, clerk, language):
    page = clerk.post("/admin/rates/close/add/", close(desk, "03/10/2005"), headers={"accept-language": language})
    assert list(page.context["adminform"].form.errors) == ["date"]


def test_a_list_writes_dates_and_figures_as_the_pages_do(desk, clerk):
    clerk.post("/admin/rates/close/add/", close(desk))
    clerk.cookies["django_language"] = "fr"
    page = clerk.get("/admin/rates/close/").text
    assert ">20 oct. 2005</a>" in page
    assert '<td class="field-value-figure">1,205</td>' in page


def test_lists_mark_what_is_quoted_in_cents(desk, clerk):
    desk.series("call", "120.50", "0.75")
    assert ">120.50\N{NO-BREAK SPACE}¢<" in clerk.get("/admin/products/series/").text
    assert ">0.75\N{NO-BREAK SPACE}¢<" in clerk.get("/admin/products/price/").text


@pytest.mark.parametrize(
    ("asked", "reached"),
    [("/missing/?date=2005-10-21",) * 2, ("//example.org/", "/admin/rates/close/"), ("nowhere", "/admin/rates/close/")],
)
def test_saving_returns_to_the_page_that_asked_if_it_is_the_desks(desk, clerk, asked, reached):
    assert clerk.post("/admin/rates/close/add/", close(desk), query_params={"next": asked}).url == reached


def test_adding_another_keeps_the_day(desk, clerk):
    saved = clerk.post("/admin/rates/close/add/", close(desk) | {"_addanother": "1"})
    assert saved.url == "/admin/rates/close/add/?date=2005-10-20"


def test_two_firms_accounts_of_one_number_can_be_told_apart(desk, clerk):
    for firm in (desk.alpha, desk.beta):
        Account.unscoped.create(participant=firm, number="0042", type="inventory")
    assert sorted(offered(clerk, "account", "0042")) == ["0042 · ALPHA · Inventory", "0042 · BETA · Inventory"]


def test_a_series_is_found_by_its_symbol(desk, clerk):
    product = Product.objects.get(symbol="USX")
    for kind in ("call", "put"):
        Series.objects.create(product=product, kind=kind, expiry="2005-12-16", strike=120)
    assert offered(clerk, "series", "usx 051216c120") == ["USX 051216C120.00"]
    assert offered(clerk, "series", "USX 051316C120") == []


def test_an_inlines_link_is_in_plain_french(clerk):
    page = clerk.get("/admin/accounts/participant/add/", headers={"accept-language": "fr"}).text
    assert "Ajouter une ligne" in page
    assert "Ajouter un objet Donn" not in page
