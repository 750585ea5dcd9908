"""The queue of doubted inputs, and the confirmation of one."""

from typing import Any

from django import forms
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from margin.dashboard.doubts.queue import only_waiting
from margin.dashboard.views.findings import LONGEST_NOTE
from margin.doubts.confirming import CODES, confirm, may_confirm
from margin.doubts.models import Confirmation
from margin.findings.models import Finding
from margin.pages.base import FirmList
from margin.pages.links import address
from tabular.web.navigation import Link
from tabular.web.pages import FormPage
from tabular.web.tables import CodeColumn, Column, DayColumn, MessageColumn, MomentColumn, Table


class QueueTable(Table):
    opened_on = DayColumn(_("Date"))
    title = Column(_("Finding"), order_by="kind", linkify=lambda record: address("finding", record.pk))
    participant = Column(_("Participant"), accessor="participant__code")
    message = MessageColumn(_("Detail"))
    action = CodeColumn(_("Confirmation"), accessor="pk", orderable=False, exclude_from_export=True)

    def render_action(self, record: Finding) -> str:
        # A close that is withheld from a rate is confirmed beside its history.
        url = reverse("doubts:confirm", args=[record.pk]) if record.kind in CODES else record.link
        return format_html('<a href="{}">{}</a>', url, gettext("Confirm"))


class Queue(FirmList):
    model, table_class = Finding, QueueTable
    title = _("Doubted inputs")
    description = _("Figures that rest on these are provisional until the input is corrected or confirmed.")
    empty_text = _("No input is in doubt.")

    def get_queryset(self) -> QuerySet[Any]:
        return only_waiting(super().get_queryset()).select_related("participant")

    def get_table(self) -> Table:
        table = super().get_table()
        if not may_confirm(self.user):
            table.columns.hide("action")
        return table

    def get_actions(self) -> list[Link]:
        return [Link(Confirmations.title, reverse("doubts:confirmed"))]


class ConfirmationTable(Table):
    date = DayColumn(_("Date"))
    participant = Column(_("Participant"), accessor="participant__code")
    message = MessageColumn(_("Detail"))
    note = Column(_("Note"))
    confirmed_by = Column(_("Who"))
    confirmed_at = MomentColumn(_("When"))


class Confirmations(FirmList):
    model, table_class = Confirmation, ConfirmationTable
    title = _("Confirmed inputs")

    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset().select_related("participant", "confirmed_by")

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(Queue.title, reverse("doubts:queue"))]


class ConfirmationForm(forms.Form):
    note = forms.CharField(
        label=_("Note"),
        help_text=_("How the input was checked. A firm can read the notes on its own inputs."),
        max_length=LONGEST_NOTE,
        widget=forms.Textarea,
    )


class Confirm(FormPage):
    model, form_class = Finding, ConfirmationForm
    permission_required = "doubts.add_confirmation"
    template_name = "doubts/confirm.html"
    title, submit_label = _("Confirm an input"), _("Confirm")
    description = _("If the input is wrong, have it corrected instead. That ends the doubt too.")
    success_message = _("The input is confirmed, and the figures that rest on it are being computed again.")

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(Queue.title, reverse("doubts:queue"))]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(finding=self.object, **kwargs)

    def save(self, form: ConfirmationForm) -> str:
        confirm(self.object, self.user, form.cleaned_data["note"])
        return reverse("doubts:queue")
