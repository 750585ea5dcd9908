import re
from typing import Any

from django import forms
from django.db.models import CharField, Exists, OuterRef, QuerySet, Value
from django.db.models.functions import Cast, Concat
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from margin.crosses.allocation import allocate
from margin.crosses.filters import CrossFilters
from margin.crosses.findings import IMPROPER_CROSS
from margin.crosses.models import MOST_CONTRACTS, Cross, CrossRule
from margin.crosses.procedure import Procedure, rules_on
from margin.findings.models import Finding
from tabular.web.forms import prepare
from tabular.web.lists import ListPage
from tabular.web.navigation import Link
from tabular.web.pages import Dated, DetailPage
from tabular.web.tables import CodeColumn, Column, PriceColumn, Table
from tabular.web.tags import status

MOST_MARKET_MAKERS = 100


def with_verdicts(crosses: QuerySet[Cross]) -> QuerySet[Any]:
    """Annotate crosses with `is_improper`: a finding on it is open, or was acknowledged rather than corrected."""
    prefix = Concat(Cast(OuterRef("pk"), CharField()), Value(" "))
    own = Finding.unscoped.filter(kind=IMPROPER_CROSS.code, participant=OuterRef("participant"), key__startswith=prefix)
    return crosses.annotate(is_improper=Exists(own.exclude(closed_on__isnull=False, acknowledged_at=None)))


class CrossTable(Table):
    reference = CodeColumn(linkify=True)
    participant = Column(accessor="participant__code", verbose_name=_("Participant"))
    initial_order_at = Column(_("Time"))
    price = PriceColumn()
    is_improper = Column(_("Procedure"))

    class Meta:
        model = Cross
        fields = ["reference", "date", "initial_order_at", "participant", "product", "symbol", "quantity", "price"]

    def render_initial_order_at(self, value: Any) -> str:
        return str(value.isoformat("seconds"))

    def value_is_improper(self, value: bool) -> str:
        return str(_("Not followed") if value else _("Followed"))

    def render_is_improper(self, value: bool) -> str:
        return status(self.value_is_improper(value), "bad" if value else "good")


class CrossList(ListPage):
    model = Cross
    table_class = CrossTable
    filterset_class = CrossFilters
    description = _("Crosses and pre-arranged trades, each checked against the procedure of its day (article 6380).")
    empty_text = _("No cross has been reported.")

    def get_queryset(self) -> QuerySet[Any]:
        return with_verdicts(super().get_queryset()).select_related("participant")

    def get_actions(self) -> list[Link]:
        actions = [Link(_("Procedure for crosses"), reverse("crosses:procedure"))]
        if self.user.has_perm("crosses.add_cross"):
            actions.append(Link(_("Upload crosses"), reverse("uploads:new", args=["crosses"])))
        return actions


class CrossPage(DetailPage):
    model = Cross
    template_name = "crosses/cross.html"

    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset().select_related("participant").prefetch_related("requests")

    def get_title(self) -> str:
        return str(_("Cross %(reference)s") % {"reference": self.object.reference})

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(_("Crosses"), reverse("crosses:list"))]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        cross = self.object
        procedure = Procedure(cross.date)
        allocation = procedure.allocation(cross)
        return super().get_context_data(
            rule=procedure.rule_for(cross),
            faults=procedure.faults(cross),
            allocation=allocation,
            shares=list(zip(cross.requests.all(), allocation.market_makers, strict=True)) if allocation else [],
            **kwargs,
        )


class RuleTable(Table):
    circular = CodeColumn(_("Circular"))

    class Meta:
        model = CrossRule
        fields = ["product", "months", "delay", "minimum_quantity", "effective_from", "circular"]
        orderable = False


class AllocationForm(forms.Form):
    residual_quantity = forms.IntegerField(
        label=_("Residual quantity"),
        min_value=1,
        max_value=MOST_CONTRACTS,
        help_text=_("What is left once the orders in the book, at the same price or a better one, are filled."),
    )
    requests = forms.CharField(
        label=_("Market makers' requests"), help_text=_("Contracts, with a space between them: 40 25 10")
    )

    def clean_requests(self) -> list[int]:
        # A comma is taken only before a space: "1,000" must not become two requests.
        parts = re.split(r",?\s+|\s*;\s*", self.cleaned_data["requests"])
        if len(parts) > MOST_MARKET_MAKERS or not all(re.fullmatch(r"[1-9][0-9]{0,8}", part) for part in parts):
            raise forms.ValidationError(_("Enter whole numbers above zero, with a space between them."))
        return [int(part) for part in parts]


class ProcedurePage(Dated, ListPage):
    model = CrossRule
    template_name = "crosses/procedure.html"
    table_class = RuleTable
    title = _("Procedure for crosses")
    description = _("The delays and minimum quantities in force. A product that is not listed may not be crossed.")

    def get_rows(self) -> list[CrossRule]:
        return rules_on(self.date)

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(_("Crosses"), reverse("crosses:list"))]

    def get_actions(self) -> list[Link]:
        may_edit = self.user.has_perm("crosses.change_crossrule")
        return [Link(_("Edit"), reverse("admin:crosses_crossrule_changelist"))] if may_edit else []

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        form = prepare(AllocationForm(self.request.GET if "requests" in self.request.GET else None), self.user)
        if form.is_valid():
            allocation = allocate(**form.cleaned_data)
            shares = zip(form.cleaned_data["requests"], allocation.market_makers, strict=True)
            kwargs |= {"allocation": allocation, "shares": list(shares)}
        return super().get_context_data(form=form, **kwargs)
