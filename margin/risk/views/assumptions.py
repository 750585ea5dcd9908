from decimal import Decimal
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from margin.risk.filters import AssumptionSetFilters
from margin.risk.in_force import rates_of, set_on
from margin.risk.models import AssumptionSet, Status
from margin.risk.views.decisions import TONES, RequestPage
from tabular.web.formats import money, number, percent
from tabular.web.lists import ListPage
from tabular.web.navigation import Link
from tabular.web.tables import Column, DayColumn, StatusColumn, Table


def _figures(chosen: AssumptionSet | None) -> dict[str, tuple[str, str]]:
    """Each assumption's value and explanation, by its label."""
    figures = {}
    for name, rate in rates_of(chosen).items():
        field: Any = AssumptionSet._meta.get_field(name)
        figures[str(capfirst(field.verbose_name))] = percent(Decimal(rate)), str(field.help_text)
    shown = chosen or AssumptionSet()
    others = number(shown.extreme_multiple), str(_("Yes") if shown.cap_credits else _("No"))
    for name, value in zip(AssumptionSet.OTHERS, others, strict=True):
        field = AssumptionSet._meta.get_field(name)
        figures[str(capfirst(field.verbose_name))] = value, str(field.help_text)
    if chosen is None:
        return figures
    for rank, charge in enumerate(chosen.tier_charges.select_related("underlying"), 1):
        each = {"charge": money(charge.charge), "unit": number(charge.unit), "rank": rank}
        name = _("SPAN charge between tiers, %(name)s") % {"name": charge}
        figures[name] = _("%(charge)s for %(unit)s units, priority %(rank)s") % each, ""
    for row in chosen.commodities.select_related("underlying"):
        for label, rate in (_("Yield of %(name)s"), row.yield_rate), (_("Interval of %(name)s"), row.margin_interval):
            if rate is not None:
                figures[label % {"name": row}] = percent(rate), ""
    for rank, credit in enumerate(chosen.credits.select_related("first", "second"), 1):
        terms = {"rate": percent(credit.rate), "ratio": number(credit.ratio), "rank": rank}
        figures[_("SPAN credit, %(name)s") % {"name": credit}] = (
            _("%(rate)s at 1:%(ratio)s, priority %(rank)s") % terms,
            "",
        )
    for group in chosen.product_groups.prefetch_related("members"):
        members = ", ".join(map(str, group.members.all()))
        figures[_("TIMS product group, %(name)s") % {"name": members}] = percent(group.offset_rate), group.name
    return figures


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

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(_("SPAN and TIMS elections"), reverse("risk:elections"))]

    def get_actions(self) -> list[Link]:
        may_ask = self.user.has_perm("risk.add_assumptionset")
        return [Link(_("Propose new assumptions"), reverse("risk:assumption-set-new"))] if may_ask else []

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        in_force = set_on(timezone.localdate())
        return super().get_context_data(in_force=in_force, figures=_figures(in_force), **kwargs)


class AssumptionSetPage(RequestPage):
    model = AssumptionSet
    template_name = "risk/assumption_set.html"
    list_route = "risk:assumption-sets"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        day = self.object.effective_from
        earlier = self.get_queryset().filter(status=Status.APPROVED, effective_from__lte=day)
        replaced = earlier.exclude(effective_from=day, pk__gte=self.object.pk).first()
        now, before, absent = _figures(self.object), _figures(replaced), ("", "")
        rows = [
            (label, explanation, before.get(label, absent)[0], now.get(label, absent)[0])
            for label, (_value, explanation) in (before | now).items()
        ]
        return super().get_context_data(rows=rows, replaced=replaced, **kwargs)
