"""Pages for requesting an exemption and for deciding one."""

from typing import Any

from django import forms
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from margin.limits import clock
from margin.limits.exemptions import service
from margin.limits.exemptions.filters import ExemptionFilters
from margin.limits.exemptions.models import Decision, Exemption
from margin.limits.forms import PartyForm, PartyFormPage
from margin.limits.tables import class_column
from tabular.web.lists import ListPage
from tabular.web.navigation import Link
from tabular.web.pages import DetailPage, FormPage
from tabular.web.tables import Column, StatusColumn, Table

TONES = {"pending": "warning", "granted": "good", "changed": "good", "refused": "bad", "revoked": "bad"}


def _list_link() -> Link:
    return Link(_("Exemptions"), reverse("exemptions:list"))


class ExemptionTable(Table):
    party_name = Column(_("Position holder"), linkify=True, order_by=["client__name"])
    class_name = class_column()
    side = Column(_("Side"))
    status = StatusColumn(tones=TONES)

    class Meta:
        model = Exemption
        fields = ["party_name", "participant", "class_name", "side", "contracts", "requested_on", "is_late", "status"]


class ExemptionList(ListPage):
    model = Exemption
    table_class = ExemptionTable
    filterset_class = ExemptionFilters
    description = _("A bona fide hedger may ask to exceed a limit, at the latest on the day after it does (6651 E).")
    empty_text = _("No exemption has been requested.")

    def get_queryset(self) -> QuerySet[Exemption]:
        return super().get_queryset().select_related("participant", "client", "underlying")

    def get_actions(self) -> list[Link]:
        if not self.user.has_perm("exemptions.add_exemption"):
            return []
        label = _("Request an exemption") if self.user.participant_id else _("Enter a hedger's own request")
        return [Link(label, reverse("exemptions:request"))]


class ExemptionPage(DetailPage):
    model = Exemption
    template_name = "exemptions/detail.html"

    def get_breadcrumbs(self) -> list[Link]:
        return [_list_link()]

    def get_actions(self) -> list[Link]:
        exemption = self.object
        links = [Link(_("Positions"), reverse("limits:holder", args=exemption.party))]
        if self.user.has_perm("exemptions.add_decision"):
            yes, no = (_("Change the exemption"), _("Revoke")) if exemption.is_granted else (_("Grant"), _("Refuse"))
            links.append(Link(yes, reverse("exemptions:grant", args=[exemption.pk])))
            links.append(Link(no, reverse("exemptions:refuse", args=[exemption.pk])))
        return links

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        decisions = [(each, TONES[each.outcome]) for each in self.object.decisions.all()]
        return super().get_context_data(decisions=decisions, tone=TONES[self.object.status], **kwargs)


class RequestForm(PartyForm):
    class Meta:
        model = Exemption
        fields = [
            "participant",
            "client",
            "underlying",
            "on_future",
            "side",
            "contracts",
            "exceeded_on",
            "justification",
        ]


class RequestPage(PartyFormPage):
    model = Exemption
    form_class = RequestForm
    title = _("Request an exemption")
    submit_label = _("Send the request")
    success_message = _("The request has gone to the Bourse. The limit holds until an exemption is granted.")

    def get_title(self) -> Any:
        return self.title if self.user.participant_id else _("Enter a hedger's own request")

    def get_breadcrumbs(self) -> list[Link]:
        return [_list_link()]

    def save(self, form: Any) -> str:
        return service.request_exemption(form.instance, self.user, clock.today()).get_absolute_url()


class _DecisionPage(FormPage):
    model = Exemption
    permission_required = "exemptions.add_decision"
    template_name = "exemptions/decide.html"
    needed: str  # the field that this kind of decision requires
    submit_label = _("Record the decision")
    success_message = _("The decision is recorded.")

    def get_breadcrumbs(self) -> list[Link]:
        return [_list_link(), Link(str(self.object), self.object.get_absolute_url())]

    def get_form(self) -> Any:
        form: Any = super().get_form()
        form.fields[self.needed].required = True
        return form

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(exemption=self.object, **kwargs)

    def get_form_kwargs(self) -> dict[str, Any]:
        exemption, today = self.object, clock.today()
        # A first answer reaches back to the excess that prompted the request.
        start = today if exemption.decisions.exists() else exemption.exceeded_on or today
        return super().get_form_kwargs() | {"initial": {"contracts": exemption.contracts, "effective_from": start}}


class GrantPage(_DecisionPage):
    needed = "contracts"
    form_class = forms.modelform_factory(
        Decision, fields=["contracts", "effective_from", "expires_on", "reduce_by", "note"]
    )

    def get_title(self) -> Any:
        return _("Change the exemption") if self.object.is_granted else _("Grant the exemption")

    def save(self, form: Any) -> str:
        service.grant(self.object, form.instance, self.user)
        return str(self.object.get_absolute_url())


class RefusePage(_DecisionPage):
    needed = "reduce_by"
    form_class = forms.modelform_factory(Decision, fields=["effective_from", "reduce_by", "note"])

    def get_title(self) -> Any:
        return _("Revoke the exemption") if self.object.is_granted else _("Refuse the exemption")

    def save(self, form: Any) -> str:
        service.refuse(self.object, form.instance, self.user)
        return str(self.object.get_absolute_url())
