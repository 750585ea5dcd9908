from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_tables2 import A

from accounts.audit.filters import EventFilters
from accounts.audit.models import Event
from tabular.web.lists import ListPage
from tabular.web.navigation import Link
from tabular.web.pages import DetailPage
from tabular.web.tables import CodeColumn, Column, MomentColumn, Table


class EventTable(Table):
    occurred_at = MomentColumn(linkify=("audit:event", [A("pk")]))
    username = CodeColumn()
    subject_kind = Column(_("Kind of record"), order_by="subject_type")
    address = Column(visible=False)
    note = Column(visible=False)

    class Meta:
        model = Event
        fields = ["occurred_at", "username", "action", "subject_kind", "subject", "participant"]


class Trail(ListPage):
    model = Event
    table_class = EventTable
    filterset_class = EventFilters
    description = _("Edits, uploads, approvals, filings, exports and sign-ins. Nobody can change or remove an entry.")

    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset().select_related("participant")


class EventPage(DetailPage):
    model = Event
    template_name = "audit/event.html"

    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset().select_related("participant")

    def get_title(self) -> str:
        return " · ".join(filter(None, [self.object.get_action_display(), self.object.subject]))

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(_("Audit trail"), reverse("audit:trail"))]
