from typing import Any

import django_filters
from django.db.models import Count, Q, QuerySet
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from margin.operations.status import current_status
from margin.runs.models import Run
from tabular.web.filters import FilterSet
from tabular.web.lists import ListPage
from tabular.web.tables import Column, StatusColumn, Table


class RunTable(Table):
    id = Column(_("Run"))
    status = StatusColumn(tones={"done": "good", "running": "info", "failed": "bad"})
    chunks_done = Column(_("Progress"), orderable=False, exclude_from_export=True)

    class Meta:
        model = Run
        fields = [
            *("id", "date", "status", "chunks_done", "rulebook", "started_at", "finished_at"),
            *("accounts_examined", "accounts_computed", "error"),
        ]

    def render_chunks_done(self, record: Any) -> str:
        if not record.chunk_count:
            return ""
        return gettext("%(done)s of %(all)s") % {"done": record.chunks_done, "all": record.chunk_count}


class RunFilters(FilterSet):
    has_error = django_filters.BooleanFilter(method="filter_error", label=_("With an error"))

    class Meta:
        model = Run
        fields = ["date", "status", "has_error"]

    def filter_error(self, runs: QuerySet[Run], name: str, wanted: bool) -> QuerySet[Run]:
        return runs.exclude(error="") if wanted else runs.filter(error="")


class OperationsPage(ListPage):
    model = Run
    title = _("Operations")
    description = _("The workers, what waits for them, and every run.")
    template_name = "operations/status.html"
    table_class = RunTable
    filterset_class = RunFilters

    def get_queryset(self) -> QuerySet[Any]:
        done = Count("chunks", filter=Q(chunks__done_at__isnull=False))
        runs: QuerySet[Any] = super().get_queryset().annotate(chunk_count=Count("chunks"), chunks_done=done)
        return runs.order_by("-pk")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(machinery=current_status(), **kwargs)
