from typing import Any

from django import forms
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.models import Account, Participant
from margin.limits.forms import PartyForm, PartyFormPage
from margin.limits.holders.filters import JointHolderFilters
from margin.limits.holders.models import JointHolder
from margin.limits.holders.views.groups import MemberForm, MemberPage
from margin.limits.pretrade.naming import account_numbered
from tabular.web.lists import ListPage
from tabular.web.navigation import Link
from tabular.web.tables import CodeColumn, Column, Table


def _above() -> list[Link]:
    return [
        Link(_("Related holders"), reverse("holders:groups")),
        Link(_("Joint accounts"), reverse("holders:joint-holders")),
    ]


class JointHolderTable(Table):
    account = CodeColumn(linkify=lambda record: reverse("dashboard:account", args=[record.account_id]))
    participant = Column(_("Participant"), accessor="account__participant__name")
    holder = Column(_("Holder of the account"), accessor="account__client__name")
    client = Column(
        _("Other member"),
        accessor="client__name",
        linkify=lambda record: reverse("limits:holder", args=[record.account.participant_id, record.client_id]),
    )
    edit = Column(
        _("Action"),
        accessor="pk",
        orderable=False,
        exclude_from_export=True,
        linkify=lambda record: reverse("holders:joint-holder", args=[record.pk]),
    )

    class Meta:
        model = JointHolder
        fields = ["account", "participant", "holder", "client", "joined_on", "left_on", "edit"]

    def before_render(self, request: Any) -> None:
        if not request.user.has_perm("holders.change_jointholder"):
            self.columns.hide("edit")

    def render_edit(self) -> str:
        return str(_("Edit"))


class JointHolderList(ListPage):
    model = JointHolder
    table_class = JointHolderTable
    filterset_class = JointHolderFilters
    title = _("Joint accounts")
    description = _("The whole account counts toward each member, who is reported as a client (article 6654 c).")
    empty_text = _("No joint account has been declared.")

    def get_queryset(self) -> QuerySet[JointHolder]:
        return super().get_queryset().select_related("account__participant", "account__client", "client")

    def get_breadcrumbs(self) -> list[Link]:
        return _above()[:1]

    def get_actions(self) -> list[Link]:
        may_add = self.user.has_perm("holders.add_jointholder")
        return [Link(_("Add a member"), reverse("holders:new-joint-holder"))] if may_add else []


class NewJointHolderForm(PartyForm):
    participant = forms.ModelChoiceField(Participant.unscoped.all(), label=_("Participant"))
    account = forms.CharField(label=_("Account number"), max_length=40)
    client = forms.CharField(label=_("Client reference"), max_length=40)
    field_order = ["participant", "account", "client"]

    class Meta:
        model = JointHolder
        fields = ["account", "client", "joined_on", "left_on"]

    def clean_account(self) -> Account | None:
        firm = self.firm or self.cleaned_data.get("participant")
        return account_numbered(firm, self.cleaned_data["account"]) if firm else None


class NewJointHolderPage(PartyFormPage):
    model = JointHolder
    form_class = NewJointHolderForm
    title = _("Add a member")

    def get_breadcrumbs(self) -> list[Link]:
        return _above()


class JointHolderPage(MemberPage):
    model = JointHolder
    form_class = forms.modelform_factory(JointHolder, MemberForm)

    def get_breadcrumbs(self) -> list[Link]:
        return _above()
