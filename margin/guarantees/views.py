from typing import Any

from django import forms
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from margin.guarantees.models import AccountGuarantee
from tabular.web.lists import ListPage
from tabular.web.navigation import Link
from tabular.web.pages import FormPage
from tabular.web.tables import Column, Table

_TITLE = _("Account guarantees")


class GuaranteeTable(Table):
    participant = Column(_("Participant"), accessor="account__participant__code")
    relief = Column(_("Gives relief"), empty_values=(), orderable=False)

    class Meta:
        model = AccountGuarantee
        fields = ["participant", "account", "guarantor", "effective_from", "effective_to", "relief"]

    def render_relief(self, record: AccountGuarantee) -> str:
        return f"{gettext('No')}. {record.obstacle}" if record.obstacle else gettext("Yes")


class EditableGuaranteeTable(GuaranteeTable):
    account = Column(linkify=lambda record: reverse("guarantees:edit", args=[record.pk]))


class Guarantees(ListPage):
    model = AccountGuarantee
    description = _("A guarantor's excess margin reduces the deficiency of the accounts that it guarantees (5824).")
    empty_text = _("No account is guaranteed.")

    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset().select_related("account__participant", "guarantor")

    def get_table(self) -> Table:
        may_edit = self.user.has_perm("guarantees.change_accountguarantee")
        self.table_class = EditableGuaranteeTable if may_edit else GuaranteeTable
        return super().get_table()

    def get_actions(self) -> list[Link]:
        if not self.user.has_perm("guarantees.add_accountguarantee"):
            return []
        return [
            Link(_("Record a guarantee"), reverse("guarantees:new")),
            Link(_("Upload a file"), reverse("uploads:new", args=["account-guarantees"])),
        ]


class GuaranteeForm(forms.ModelForm[AccountGuarantee]):
    class Meta:
        model = AccountGuarantee
        fields = [
            *("account", "guarantor", "parties", "has_consent", "crosses_segregation"),
            *("effective_from", "effective_to"),
        ]


class GuaranteePage(FormPage):
    model, form_class = AccountGuarantee, GuaranteeForm
    title = _("Record a guarantee")
    description = _("Record it only once the guarantor has signed an agreement with the terms of section 5825.")

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(_TITLE, reverse("guarantees:list"))]
