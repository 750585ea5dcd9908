from decimal import Decimal

import pytest
from django import forms
from django.utils import translation

from rates.models import MarginRate
from tabular.web.forms import prepare
from tests.browsing import sign_in


class Entry(forms.Form):
    amount = forms.DecimalField(max_digits=14, decimal_places=6)


@pytest.mark.parametrize("language", ["en", "fr"])
@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("2,9", "2.9"),
        ("2.9", "2.9"),
        ("1.205", "1.205"),
        ("1,2050", "1.205"),
        ("0,125", "0.125"),
        ("−1\u202f234,56 $", "-1234.56"),
        ("$1,234.56", "1234.56"),
        ("1,200,000", "1200000"),
        ("1,200", None),
        ("2,9,1", None),
        ("2.9 %", None),
    ],
)
def test_a_figure_is_read_as_meant_or_refused(language, typed, meant):
    with translation.override(language):
        form = prepare(Entry({"amount": typed}), None)
        assert form.is_valid() == (meant is not None)
    assert form.cleaned_data.get("amount") == (meant and Decimal(meant))


@pytest.mark.parametrize(
    ("stored", "english", "french"),
    [("1.205000", "1.205", "1,2050"), ("1.700000", "1.70", "1,70"), ("-2500.00", "-2500", "-2500"), ("0E-6", "0", "0")],
)
def test_a_stored_figure_comes_back_unchanged(stored, english, french):
    for language, shown in (("en", english), ("fr", french)):
        with translation.override(language):
            initial = {"amount": Decimal(stored)}
            assert f'value="{shown}"' in str(prepare(Entry(initial=initial), None))
            assert not prepare(Entry({"amount": shown}, initial=initial), None).has_changed()


@pytest.mark.parametrize("address", ["/rates/publish/", "/admin/rates/marginrate/add/"])
def test_a_decimal_comma_survives_an_english_browser(live_desk, page, address):
    sign_in(page, live_desk.user("administrator"))
    page.goto(f"{address}?underlying={live_desk.usd.pk}")
    page.fill("[name=effective_from]", "2005-10-21")
    page.locator("[name=rate]").press_sequentially("2,9")
    with page.expect_navigation():
        page.keyboard.press("Enter")
    assert MarginRate.objects.get(effective_from="2005-10-21").rate == Decimal("2.9")
