from decimal import Decimal
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from margin.dashboard.filters import MarginCallFilters
from margin.dashboard.tables import AccountResultTable
from margin.dashboard.views.results import Requirements
from margin.house.figures import under_house_margin
from margin.house.filters import HouseRateFilters
from margin.house.models import HouseRate
from tabular.web.lists import ListPage
from tabular.web.navigation import Link
from tabular.web.pages import FormPage
from tabular.web.tables import Column, MoneyColumn, PercentColumn, Table, YesNoColumn


class HouseRateTable(Table):
    participant = Column(accessor="participant__code", verbose_name=_("Participant"))
    rate = PercentColumn()

    class Meta:
        model = HouseRate
        fields = ["participant", "underlying", "parameter", "rate", "effective_from", "effective_to", "note"]


class EditableHouseRateTable(HouseRateTable):
    rate = PercentColumn(linkify=lambda record: reverse("house:edit", args=[record.pk]))


class HouseRates(ListPage):
    model, filterset_class = HouseRate, HouseRateFilters
    description = _(
        "What a participant asks beyond the rules. It shows on each account's page, and changes no regulatory figure."
    )
    empty_text = _("There is no house rate: the regulatory rates apply alone.")

    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset().select_related("participant", "underlying")

    def get_table(self) -> Table:
        self.table_class = EditableHouseRateTable if self.user.has_perm("house.change_houserate") else HouseRateTable
        return super().get_table()

    def get_actions(self) -> list[Link]:
        calls = Link(HouseCalls.title, reverse("house:calls"))
        if not self.user.has_perm("house.add_houserate"):
            return [calls]
        return [
            Link(NewHouseRate.title, reverse("house:new")),
            Link(_("Upload a file"), reverse("uploads:new", args=["house-rates"])),
            calls,
        ]


class HouseCallTable(AccountResultTable):
    requirement = MoneyColumn(_("Regulatory requirement"))
    house_requirement = MoneyColumn(_("House requirement"))
    house_call = MoneyColumn(_("House call"))
    is_provisional = YesNoColumn(_("Provisional"), visible=False)

    class Meta:
        exclude = ["state", "charge"]
        sequence = ["...", "requirement", "house_requirement", "equity", "house_call", "is_provisional"]

    def value_house_call(self, value: Decimal) -> Decimal:
        """Round the exported call to the cent, since SQLite adds in floating point."""
        return round(value, 2)

    value_house_requirement = value_house_call


class HouseCalls(Requirements):
    table_class, filterset_class = HouseCallTable, MarginCallFilters
    title = _("House calls")
    description = _("Client accounts that house rates call for more. Each call includes any regulatory shortfall.")
    empty_text = _("House rates call no client account for more on this day.")

    def get_queryset(self) -> QuerySet[Any]:
        return under_house_margin(super().get_queryset()).order_by("-house_call")

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(_("House rates"), reverse("house:rates"))]


class HouseRateForm(forms.ModelForm[HouseRate]):
    class Meta:
        model = HouseRate
        fields = ["participant", "underlying", "parameter", "rate", "effective_from", "effective_to", "note"]


class _HouseRatePage(FormPage):
    model = HouseRate

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(_("House rates"), reverse("house:rates"))]


class NewHouseRate(_HouseRatePage):
    form_class = HouseRateForm
    title = _("Add a house rate")

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"initial": {"participant": self.user.participant_id}}


class EditHouseRate(_HouseRatePage):
    form_class = HouseRateForm
    title = _("Correct or end a house rate")
    description = _("To change the rate from a later day, add a new one.")

    def get_actions(self) -> list[Link]:
        return [Link(_("Delete"), reverse("house:delete", args=[self.object.pk]))]


class DeleteHouseRate(_HouseRatePage):
    permission_required = "house.delete_houserate"
    template_name = "house/delete.html"
    title = _("Delete a house rate")
    description = _("Past days are computed again without it. To end it instead, give it a last day.")
    submit_label, success_message = _("Delete"), _("Deleted.")

    def save(self, form: Any) -> str:
        self.object.delete()
        return reverse("house:rates")
