"""Findings, and their acknowledgement."""

from datetime import datetime
from typing import Any

from django import forms
from django.db.models import F, QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from margin.dashboard.case_file import case_file
from margin.dashboard.filters import FindingFilters
from margin.dashboard.tables import SEVERITY_TONES, FindingTable
from margin.findings.models import Finding, Observation
from margin.findings.service import acknowledge
from margin.pages.base import DayPage, FirmList
from margin.pages.links import address
from tabular.web.forms import prepare
from tabular.web.navigation import Link
from tabular.web.pages import DetailPage, FormPage

LONGEST_NOTE = 2000


class OpenFindings(DayPage, FirmList):
    model = Finding
    table_class = FindingTable
    filterset_class = FindingFilters
    title = _("Open findings")
    empty_text = _("No finding is open on this day.")

    def get_queryset(self) -> QuerySet[Any]:
        return self.open_findings()

    def get_actions(self) -> list[Link]:
        return [Link(_("All findings"), address("all-findings"))]


class AllFindings(FirmList):
    model = Finding
    table_class = FindingTable
    filterset_class = FindingFilters
    title = _("All findings")
    description = _("Open and closed, each as it was last seen.")

    def get_queryset(self) -> QuerySet[Any]:
        findings: QuerySet[Any] = super().get_queryset().annotate(message_then=F("message"), amount_then=F("amount"))
        return findings.select_related("participant").order_by("-opened_on")

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(_("Open findings"), address("findings"))]


class NoteForm(forms.Form):
    note = forms.CharField(
        label=_("Note"),
        help_text=_("What was done or agreed. Whoever can see this finding can read it, the participant too."),
        max_length=LONGEST_NOTE,
        widget=forms.Textarea,
    )


class FindingPage(DetailPage):
    model = Finding
    template_name = "dashboard/finding.html"

    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset().select_related("participant", "account", "acknowledged_by")

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(_("Open findings"), address("findings"))]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        finding = self.object
        observations = Observation.visible_to(self.user).filter(finding=finding).order_by("-date")[:60]
        return super().get_context_data(
            tone=SEVERITY_TONES[finding.severity],
            observations=observations,
            lapsed=[each | {"at": datetime.fromisoformat(each["at"])} for each in finding.earlier_acknowledgements],
            has_amounts=any(seen.amount is not None for seen in observations),
            form=prepare(NoteForm(), self.user),
            **kwargs,
        )


class CaseFile(DetailPage):
    model = Finding
    permission_required = "cases.view_case"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return case_file(request, self.object)


class Acknowledge(FormPage):
    model = Finding
    permission_required = "findings.acknowledge_finding"
    form_class = NoteForm
    title = submit_label = _("Acknowledge")
    success_message = _("The finding has been acknowledged.")

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(self.object.title, address("finding", self.object.pk))]

    def save(self, form: NoteForm) -> str:
        if self.object.acknowledged_at:
            raise forms.ValidationError(_("Someone has already acknowledged this finding."))
        acknowledge(self.object, self.user, form.cleaned_data["note"])
        return address("finding", self.object.pk)
