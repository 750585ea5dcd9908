"""The Bourse's option products, each against its terms."""

from calendar import FRIDAY
from decimal import Decimal
from itertools import islice
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import Http404
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from margin.contracts.expiries import Expiry, months_from, third
from margin.contracts.models import ExpiryRule
from margin.contracts.specification import Specification, bourse_options, specifications
from margin.contracts.watch import departures
from margin.pages.base import DayPage
from rates.products.models import Product, Settlement
from rates.products.quoting import quoted
from tabular.web.forms import prepare
from tabular.web.lists import ListPage
from tabular.web.navigation import Link
from tabular.web.tables import Column, MoneyColumn, NumberColumn, PriceColumn, Table
from tabular.web.tags import status

MONTHS_SHOWN = 6
DEPARTURES_SHOWN = 200
ELIGIBILITY = {True: (_("Eligible"), "good"), False: (_("Not eligible"), "bad"), None: (_("Not assessed"), "warning")}


class ProductTable(Table):
    product = Column(_("Product"), linkify=lambda record: record["link"])
    underlying = Column(_("Underlying"))
    option_class = Column(_("Class of options"))
    unit = NumberColumn(_("Trading unit"))
    tick = NumberColumn(_("Tick"))
    tick_value = MoneyColumn(_("Value of a tick"))
    strike_interval = PriceColumn(_("Strike interval"))
    eligibility = Column(_("Eligibility"))
    departures = NumberColumn(_("Departures from the terms"))

    def render_tick(self, value: Decimal, record: dict[str, Any]) -> str:
        return quoted(value, record["row"])

    def value_tick(self, value: Decimal) -> Decimal:
        return value

    render_strike_interval, value_strike_interval = render_tick, value_tick

    def render_eligibility(self, value: str, record: dict[str, Any]) -> str:
        return status(value, record["tone"])

    def value_eligibility(self, value: str) -> str:
        return value


class ProductList(DayPage, ListPage):
    permission_required = "contracts.view_contractterms"
    table_class = ProductTable
    title = _("Contract rules")
    description = _("The Bourse's options against the terms of Rule Six. Currency options are quoted in cents.")
    empty_text = _("No product has terms in force on this day.")

    def get_rows(self) -> list[dict[str, Any]]:
        products = specifications(self.date, bourse_options())
        found = departures(self.date, products)
        return [
            {
                "product": each.product.symbol,
                "row": each.product,
                "link": f"{reverse('contracts:product', args=[each.product.pk])}?date={self.date}",
                "underlying": each.product.underlying.name,
                "option_class": each.terms.get_option_class_display(),
                "unit": each.product.unit,
                "tick": each.terms.tick,
                "tick_value": each.tick_value,
                "strike_interval": each.terms.strike_interval,
                "eligibility": str(ELIGIBILITY[each.is_eligible][0]),
                "tone": ELIGIBILITY[each.is_eligible][1],
                "departures": len(found[each.product.pk]),
            }
            for each in products
        ]

    def get_actions(self) -> list[Link]:
        if not self.user.has_perm("contracts.change_contractterms"):
            return []
        return [
            Link(_("Edit the terms"), reverse("admin:contracts_contractterms_changelist")),
            Link(_("Edit eligibility"), reverse("admin:contracts_eligibility_changelist")),
        ]


def _quoted(label: Any) -> forms.DecimalField:
    unit = _("As quoted: cents for a currency option.")
    return forms.DecimalField(
        label=label, help_text=unit, required=False, min_value=Decimal(0), max_digits=14, decimal_places=6
    )


class OrderForm(forms.Form):
    expiry = forms.DateField(label=_("Expiry"))
    strike = _quoted(_("Strike"))
    premium = _quoted(_("Premium"))
    at = forms.TimeField(label=_("Time of the trade"), required=False, help_text=_("Eastern time, such as 15:45."))


class ProductPage(DayPage):
    model = Product
    permission_required = "contracts.view_contractterms"
    template_name = "contracts/product.html"

    def get_queryset(self) -> QuerySet[Any]:
        return bourse_options()

    def get_title(self) -> str:
        return f"{self.object.symbol} · {self.object.underlying.name}"

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(_("Contract rules"), f"{reverse('contracts:products')}?date={self.date}")]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        found = specifications(self.date, bourse_options().filter(pk=self.object.pk))
        if not found:
            raise Http404(ProductList.empty_text)
        (specification,) = found
        form = prepare(OrderForm(self.request.GET if "expiry" in self.request.GET else None), self.user)
        off_terms = departures(self.date, found)[self.object.pk]
        return super().get_context_data(
            specification=specification,
            terms=specification.terms,
            in_cents=self.object.quote_scale != 1,
            settlement=_settlement(self.object),
            months=specification.listed_months or _coming_months(specification),
            departures=off_terms[:DEPARTURES_SHOWN],
            departures_left_out=max(len(off_terms) - DEPARTURES_SHOWN, 0),
            form=form,
            order_faults=specification.order_faults(**form.cleaned_data) if form.is_valid() else None,
            **kwargs,
        )


def _settlement(product: Product) -> Any:
    if product.kind == Product.Kind.FUTURE_OPTION:
        return _("In futures, through CDCC (article 6674)")
    if product.settlement == Settlement.CASH:
        return _("In cash (article 6676)")
    return _("By delivery, through the Canadian Depository for Securities (article 6674)")


def _coming_months(specification: Specification) -> list[Expiry]:
    rule, calendar = specification.terms.expiry_rule, specification.calendar
    if rule == ExpiryRule.OWN:
        return []
    months = filter(calendar.exchange.covers, islice(months_from(specification.day), MONTHS_SHOWN))
    return [calendar.expiry(rule, third(FRIDAY, month)) for month in months]
