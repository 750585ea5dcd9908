from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils import timezone
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _

from margin.risk.approvals import propose_assumptions
from margin.risk.filters import AssumptionSetFilters
from margin.risk.in_force import rates_of, set_on
from margin.risk.models import AssumptionSet, CommodityCredit, CommoditySetting, ProductGroup, Status
from margin.risk.pages.decisions import TONES, RequestPage
from tabular.web.lists import ListPage
from tabular.web.navigation import Link
from tabular.web.pages import FormPage
from tabular.web.tables import Column, DayColumn, StatusColumn, Table

_BLANK_ROWS = 3
#: The tables of a set, by their related name.
_TABLES: dict[str, tuple[Any, list[str]]] = {
    "commodities": (CommoditySetting, ["underlying", "yield_rate", "margin_interval"]),
    "credits": (CommodityCredit, ["first", "second", "rate", "ratio"]),
    "product_groups": (ProductGroup, ["name", "members", "offset_rate"]),
}


def _settings(chosen: AssumptionSet | None) -> dict[str, Any]:
    """What `risk/settings.html` shows."""
    rates = [(AssumptionSet._meta.get_field(name), rate) for name, rate in rates_of(chosen).items()]
    if chosen is None:
        return {"rates": rates}
    return {
        "rates": rates,
        "commodities": chosen.commodities.select_related("underlying"),
        "credits": chosen.credits.select_related("first", "second"),
        "product_groups": chosen.product_groups.prefetch_related("members"),
    }


class AssumptionSetTable(Table):
    effective_from = DayColumn(linkify=lambda record: record.get_absolute_url())
    status = StatusColumn(tones=TONES)
    reason = Column(orderable=False)

    class Meta:
        model = AssumptionSet
        fields = ["effective_from", "status", "reason", "decided_by", "decided_at"]


class AssumptionSetList(ListPage):
    model = AssumptionSet
    template_name = "risk/assumption_sets.html"
    table_class = AssumptionSetTable
    filterset_class = AssumptionSetFilters
    description = _("Article 9002: the Bourse approves each change of assumption before it applies.")
    empty_text = _("No change has been proposed.")

    def get_queryset(self) -> QuerySet[AssumptionSet]:
        return super().get_queryset().select_related("decided_by")

    def get_actions(self) -> list[Link]:
        may_ask = self.user.has_perm("risk.add_assumptionset")
        return [Link(_("Propose new assumptions"), reverse("risk:assumption-set-new"))] if may_ask else []

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        in_force = set_on(timezone.localdate())
        return super().get_context_data(in_force=in_force, settings=_settings(in_force), **kwargs)


class AssumptionSetForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = AssumptionSet
        fields = ["effective_from", "reason", *AssumptionSet.RATES]
        widgets = {"reason": forms.Textarea({"rows": 3})}


class NewAssumptionSet(FormPage):
    """Starts from the assumptions in force, so that changing one does not mean typing them all."""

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
        for name, (model, fields) in _TABLES.items():
            form_class = forms.modelform_factory(model, fields=fields)
            for field in form_class.base_fields.values():
                field.initial = None  # A row is left out only while it is wholly blank.
            formset = forms.formset_factory(form_class, extra=_BLANK_ROWS, can_delete=True)
            if self.request.method == "POST":
                tables[name] = formset(self.request.POST, prefix=name)
                if "more" in self.request.POST and tables[name].management_form.is_valid():
                    data = self.request.POST.copy()
                    data[f"{name}-TOTAL_FORMS"] = str(tables[name].total_form_count() + _BLANK_ROWS)
                    tables[name] = formset(data, prefix=name)
            else:
                rows = getattr(self.in_force, name).all() if self.in_force else []
                tables[name] = formset(initial=[_initial(row, fields) for row in rows], prefix=name)
        return tables

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(_("SPAN and TIMS assumptions"), reverse("risk:assumption-sets"))]

    def get_form_kwargs(self) -> dict[str, Any]:
        initial = {"effective_from": timezone.localdate(), **rates_of(self.in_force)}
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


def _initial(row: Any, fields: list[str]) -> dict[str, Any]:
    values = forms.model_to_dict(row, fields)
    return {name: value.normalize() + 0 if isinstance(value, Decimal) else value for name, value in values.items()}


class AssumptionSetPage(RequestPage):
    model = AssumptionSet
    template_name = "risk/assumption_set.html"
    list_route = "risk:assumption-sets"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        day = self.object.effective_from
        earlier = self.get_queryset().filter(status=Status.APPROVED, effective_from__lte=day)
        replaced = earlier.exclude(effective_from=day, pk__gte=self.object.pk).first()
        return super().get_context_data(
            settings=_settings(self.object), replaced=replaced, replaced_settings=_settings(replaced), **kwargs
        )
