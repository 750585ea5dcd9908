"""A firm's history of changes: its part of the audit trail, without sign-ins and exports."""

from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _
from django_filters import ChoiceFilter

from accounts.audit.filters import EventFilters
from accounts.audit.models import Event
from accounts.models import Participant, User
from margin.pages.links import address
from tabular.web import formats
from tabular.web.actions import Action
from tabular.web.lists import ListPage
from tabular.web.navigation import Link
from tabular.web.tables import CodeColumn, Column, MomentColumn, Table

CHANGES = [
    *(Action.ADDED, Action.CHANGED, Action.DELETED, Action.UPLOADED),
    *(Action.APPROVED, Action.REFUSED, Action.ACKNOWLEDGED, Action.FILED),
]


def changes_at(participant: Participant, user: User) -> QuerySet[Event]:
    events = Event.visible_to(user).filter(participant=participant, action__in=CHANGES)
    # Users and their tokens are the auditor's concern.
    return events.exclude(subject_type="accounts.user").exclude(subject_type__startswith="access.")


def what_changed(event: Event) -> str:
    if event.action != Action.CHANGED:
        return event.note
    changes = (f"{each.field} ({formats.shown(each.before)} → {formats.shown(each.after)})" for each in event.changes())
    return " · ".join(changes) or event.note


class HistoryFilters(EventFilters):
    action = ChoiceFilter(choices=[(each.value, each.label) for each in CHANGES])

    class Meta:
        model = Event
        fields = ["q", "action", "first_day", "last_day"]


def _upload_address(record: Event) -> str | None:
    return reverse("uploads:detail", args=[record.subject_key]) if record.subject_type == "uploads.upload" else None


class HistoryTable(Table):
    occurred_at = MomentColumn()
    username = CodeColumn()
    subject_kind = Column(_("Kind of record"), order_by="subject_type")
    subject = Column(linkify=_upload_address)
    detail = Column(_("Detail"), empty_values=(), orderable=False)

    class Meta:
        model = Event
        fields = ["occurred_at", "username", "action", "subject_kind", "subject"]

    def render_detail(self, record: Event) -> str:
        return what_changed(record)

    value_detail = render_detail


class FirmHistory(ListPage):
    model = Participant
    permission_required = "cases.view_firm_history"
    table_class = HistoryTable
    filterset_class = HistoryFilters
    title = _("History of changes")
    description = _("Who changed this firm’s records, sent a file or filed a report, and when.")

    @cached_property
    def firm(self) -> Participant:
        return get_object_or_404(Participant.visible_to(self.user), pk=self.kwargs["pk"])

    def get_queryset(self) -> QuerySet[Any]:
        return changes_at(self.firm, self.user)

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(self.firm.name, address("participant", self.firm.pk))]
