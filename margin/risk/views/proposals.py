"""The form on which new assumptions are proposed."""

from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import Model
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils import timezone
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _

from margin.risk.approvals import propose_assumptions
from margin.risk.in_force import rates_of, set_on
from margin.risk.models import AssumptionSet, CommodityCredit, CommoditySetting, ProductGroup, TierCharge
from margin.rules.storage import number_text
from rates.models import Underlying
from tabular.web.forms import prepare
from tabular.web.navigation import Link
from tabular.web.pages import FormPage

_BLANK_ROWS = 3


class SymbolsField(forms.CharField):
    """Underlyings, typed as symbols with commas between them."""

    def prepare_value(self, value: Any) -> Any:
        return ", ".join(map(str, value)) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[Underlying]:
        symbols = {symbol.strip().upper() for symbol in super().clean(value).split(",")}
        found = list(Underlying.objects.filter(symbol__in=symbols))
        if unknown := sorted(symbols - {underlying.symbol for underlying in found}):
            raise ValidationError(_("No underlying has the symbol “%(symbol)s”.") % {"symbol": unknown[0]})
        return found


class CommoditySettingForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = CommoditySetting
        fields = ["underlying", "yield_rate", "margin_interval"]


class CommodityCreditForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = CommodityCredit
        fields = ["first", "second", "rate", "ratio"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # A row is left out only while it is wholly blank, so none starts with the default.
        self.fields["ratio"].initial = None
        self.initial["ratio"] = kwargs.get("initial", {}).get("ratio")


class ProductGroupForm(forms.ModelForm):  # type: ignore[type-arg]
    members = SymbolsField(label=_("Symbols, with commas between them"))

    class Meta:
        model = ProductGroup
        fields = ["name", "members", "offset_rate"]


class TierChargeForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = TierCharge
        fields = TierCharge.FIELDS


#: The tables of a set, by their related name.
_TABLES: dict[str, type[forms.BaseForm]] = {
    "commodities": CommoditySettingForm,
    "credits": CommodityCreditForm,
    "product_groups": ProductGroupForm,
    "tier_charges": TierChargeForm,
}


class AssumptionSetForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = AssumptionSet
        fields = ["effective_from", "reason", *AssumptionSet.RATES, *AssumptionSet.OTHERS]
        widgets = {"reason": forms.Textarea({"rows": 3})}


class NewAssumptionSet(FormPage):
    """The page that proposes assumptions. It starts from those in force, so that only the changes need typing."""

    model = AssumptionSet
    form_class = AssumptionSetForm
    template_name = "risk/assumption_set_form.html"
    title = _("Propose new assumptions")
    description = _("Rates are in per cent. A contract's range is its margin interval times its underlying's value.")
    submit_label = _("Send for approval")
    success_message = _("The request awaits a regulator's approval.")

    @cached_property
    def in_force(self) -> AssumptionSet | None:
        return set_on(timezone.localdate())

    @cached_property
    def tables(self) -> dict[str, Any]:
        tables = {}
        for name, form_class in _TABLES.items():
            formset = forms.formset_factory(form_class, extra=_BLANK_ROWS, can_delete=True)
            if self.request.method == "POST":
                tables[name] = formset(self.request.POST, prefix=name)
                if "more" in self.request.POST and tables[name].management_form.is_valid():
                    data = self.request.POST.copy()
                    data[f"{name}-TOTAL_FORMS"] = str(tables[name].total_form_count() + _BLANK_ROWS)
                    tables[name] = formset(data, prefix=name)
            else:
                rows = getattr(self.in_force, name).all() if self.in_force else []
                tables[name] = formset(initial=[_initial(row) for row in rows], prefix=name)
            for row in tables[name]:
                prepare(row, self.user)
        return tables

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(_("SPAN and TIMS assumptions"), reverse("risk:assumption-sets"))]

    def get_form_kwargs(self) -> dict[str, Any]:
        initial = {"effective_from": timezone.localdate(), **rates_of(self.in_force)}
        if self.in_force:
            initial |= {name: _initial(self.in_force)[name] for name in AssumptionSet.OTHERS}
        return super().get_form_kwargs() | {"initial": initial}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(tables=self.tables, **kwargs)

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return self.get(request) if "more" in request.POST else super().post(request, *args, **kwargs)

    def save(self, form: AssumptionSetForm) -> str:
        if not all(table.is_valid() for table in self.tables.values()):
            raise ValidationError(_("Correct the rows marked below."))
        rows = {
            name: [row for row in (each.cleaned_data for each in table) if row and not row.pop("DELETE", False)]
            for name, table in self.tables.items()
        }
        return propose_assumptions(form.instance, self.user, **rows).get_absolute_url()


def _initial(row: Model) -> dict[str, Any]:
    values = forms.model_to_dict(row)
    return {name: number_text(value) if isinstance(value, Decimal) else value for name, value in values.items()}
