"""The list of cases, and the forms that act on one. A case's own page is that of its finding."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from margin.cases import attachments, service
from margin.cases.forms import AssignmentForm, ClosingForm, EntryForm
from margin.cases.listing import CaseFilters, CaseTable, cases_of
from margin.cases.models import Attachment, Case
from margin.findings.models import Finding
from margin.pages.base import FirmList
from margin.pages.links import address
from tabular.web.navigation import Link
from tabular.web.pages import FormPage, Page


class Cases(FirmList):
    model = Case
    table_class = CaseTable
    filterset_class = CaseFilters
    description = _("The findings that someone has taken up, the nearest deadline first.")
    empty_text = _("No case is open.")

    def get_queryset(self) -> QuerySet[Any]:
        cases = cases_of(self.user)
        return cases if self.request.GET.get("state") else cases.exclude(state=Case.State.CLOSED)

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(_("Open findings"), address("findings"))]


class FindingForm(FormPage):
    """A form that acts on a finding, and returns to its page."""

    model = Finding

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(self.object.title, address("finding", self.object.pk))]

    def act(self, values: dict[str, Any]) -> None:
        raise NotImplementedError

    def save(self, form: Any) -> str:
        self.act(form.cleaned_data)
        return address("finding", self.object.pk)


class Assign(FindingForm):
    permission_required = "cases.manage_case"
    form_class = AssignmentForm
    title = _("Owner and deadline")

    def get_form_kwargs(self) -> dict[str, Any]:
        case = Case.visible_to(self.user).filter(finding=self.object, closed_on=None).first()
        initial = {
            "owner": (case and case.owner_id) or self.user.pk,
            "due_on": (case and case.due_on) or service.proposed_deadline(self.object),
        }
        return super().get_form_kwargs() | {"initial": initial}

    def act(self, values: dict[str, Any]) -> None:
        service.assign(self.object, self.user, **values)


class Write(FindingForm):
    permission_required = "cases.add_caseentry"
    form_class = EntryForm
    title = submit_label = _("Send the message")
    success_message = _("The message has been sent.")

    def act(self, values: dict[str, Any]) -> None:
        service.write(self.object, self.user, **values)


class NotePrivately(FindingForm):
    permission_required = "cases.manage_case"
    form_class = EntryForm
    title = submit_label = _("Add a private note")

    def act(self, values: dict[str, Any]) -> None:
        service.note_privately(self.object, self.user, **values)


class Close(FindingForm):
    permission_required = "cases.manage_case"
    form_class = ClosingForm
    title = submit_label = _("Close the case")
    success_message = _("The case has been closed.")

    def act(self, values: dict[str, Any]) -> None:
        service.close(self.object, self.user, **values)


class Download(Page):
    model = Attachment

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return attachments.download(request, self.object)
