from typing import Any

from django import forms
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import Account
from margin.risk.approvals import request_election
from margin.risk.filters import ElectionFilters
from margin.risk.models import Election
from margin.risk.views.decisions import TONES, RequestPage
from tabular.web.lists import ListPage
from tabular.web.navigation import Link
from tabular.web.pages import FormPage
from tabular.web.tables import Column, StatusColumn, Table


class ElectionTable(Table):
    account = Column(linkify=lambda record: record.get_absolute_url())
    participant = Column(accessor="account__participant", verbose_name=_("Participant"))
    status = StatusColumn(tones=TONES)
    reason = Column(visible=False)
    decision_note = Column(visible=False)

    class Meta:
        model = Election
        fields = ["account", "participant", "method", "effective_from", "status", "decided_by", "decided_at"]


class ElectionList(ListPage):
    model = Election
    table_class = ElectionTable
    filterset_class = ElectionFilters
    description = _(
        "Article 9002: with the Bourse's approval, a firm account that holds only derivatives listed on the Bourse "
        "may be charged capital by SPAN or TIMS."
    )
    empty_text = _("No election has been requested. Every account is under the strategy rules.")

    def get_queryset(self) -> QuerySet[Election]:
        return super().get_queryset().select_related("account__participant", "decided_by")

    def get_actions(self) -> list[Link]:
        ask = [Link(_("Request an election"), reverse("risk:election-new"))] * self.user.has_perm("risk.add_election")
        return [
            *ask,
            Link(_("Assumptions"), reverse("risk:assumption-sets")),
            Link(_("Risk files"), reverse("risk:files")),
        ]


class FirmAccountField(forms.ModelChoiceField):  # type: ignore[type-arg]
    def label_from_instance(self, obj: Account) -> str:
        return f"{obj.participant.code} · {obj.number} · {obj.get_type_display()}"


class ElectionForm(forms.ModelForm):  # type: ignore[type-arg]
    account = FirmAccountField(
        Account.unscoped.exclude(type__in=Account.CLIENT_TYPES).select_related("participant"), label=_("Account")
    )

    class Meta:
        model = Election
        fields = ["account", "method", "effective_from", "reason"]
        widgets = {"reason": forms.Textarea({"rows": 3})}


class NewElection(FormPage):
    model = Election
    form_class = ElectionForm
    title = _("Request an election")
    description = _("It applies once a regulator approves it, and holds until another is approved.")
    submit_label = _("Send for approval")
    success_message = _("The request awaits a regulator's approval.")

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(_("SPAN and TIMS elections"), reverse("risk:elections"))]

    def get_form_kwargs(self) -> dict[str, Any]:
        initial = {"account": self.request.GET.get("account"), "effective_from": timezone.localdate()}
        return super().get_form_kwargs() | {"initial": initial}

    def save(self, form: ElectionForm) -> str:
        return request_election(form.instance, self.user).get_absolute_url()


class ElectionPage(RequestPage):
    model = Election
    template_name = "risk/election.html"
    list_route = "risk:elections"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        record = self.get_queryset().filter(account=self.object.account_id)
        table = ElectionTable(record.select_related("account__participant", "decided_by"), exclude=["participant"])
        return super().get_context_data(record=table, **kwargs)
