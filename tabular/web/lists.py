"""A list page: filters and sorting in the address, paging, and the same rows as a CSV or Excel file."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import redirect
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _
from django_tables2 import RequestConfig

from tabular.web import formats
from tabular.web.downloads import FORMATS, table_response
from tabular.web.exports import MOST_ROWS
from tabular.web.filters import FilterSet
from tabular.web.pages import Page
from tabular.web.queries import is_open_query, stable
from tabular.web.tables import Table

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

ROWS_A_PAGE = 50
_COUNTED_AHEAD = 1000


def _count(records: Any, most: int) -> int:
    """Count the records, stopping a query at `most` + 1."""
    return int(records.order_by()[: most + 1].count()) if is_open_query(records) else len(records)


class _Paginator(Paginator[Any]):
    """Counts only a little beyond the page asked for: counting a million rows costs more than showing fifty."""

    def __init__(self, rows: Any, number: int) -> None:
        super().__init__(rows, ROWS_A_PAGE)
        most = number * ROWS_A_PAGE + _COUNTED_AHEAD
        found = _count(rows.data.data, most)
        self.has_more = found > most
        self.count = min(found, most)


class ListPage(Page):
    """Lists `get_queryset()`. For rows that are not in the database, override `get_rows`."""

    template_name = "web/list.html"
    table_class: type[Table]
    filterset_class: type[FilterSet] | None = None
    empty_text: "StrOrPromise" = _("There is nothing here yet.")

    @cached_property
    def filters(self) -> FilterSet | None:
        if self.filterset_class is None:
            return None
        return self.filterset_class(self.request.GET, self.get_queryset(), request=self.request)

    def get_rows(self) -> QuerySet[Any] | Sequence[Any]:
        if self.filters is None:
            return self.get_queryset()
        rows: QuerySet[Any] = self.filters.qs
        return rows if self.filters.is_valid() else rows.none()

    def get_table(self) -> Table:
        table = self.table_class(self.get_rows(), empty_text=self.empty_text)
        RequestConfig(self.request, paginate=False).configure(table)
        if is_open_query(table.data.data):
            table.data.data = stable(table.data.data)
        if self.filters and self.filters.form.has_changed():
            table.empty_text = _("Nothing matches these filters.")
        return table

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        extension = request.GET.get("export")
        if extension in FORMATS and (self.filters is None or self.filters.is_valid()):
            return self._export(extension)
        return super().get(request, *args, **kwargs)

    def _export(self, extension: str) -> Any:
        table, most = self.get_table(), MOST_ROWS[extension]
        if _count(table.data.data, most) <= most:
            return table_response(self.request, table, str(self.get_title()), extension)
        refusal = _("An export in this format holds at most %(most)s rows. Narrow the filters.")
        messages.error(self.request, refusal % {"most": formats.number(most)})
        query = self.request.GET.copy()
        del query["export"]
        return redirect(f"{self.request.path}?{query.urlencode()}")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        table = self.get_table()
        asked = self.request.GET.get("page", "")
        number = max(int(asked[:9]), 1) if asked.isascii() and asked.isdigit() else 1
        table.paginator = _Paginator(table.rows, number)
        table.page = table.paginator.get_page(number)
        return super().get_context_data(table=table, filters=self.filters and self.filters.form, **kwargs)
