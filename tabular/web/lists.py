"""A list page: filters and sorting in the address, paging, and the same rows as a CSV or Excel file."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _
from django_tables2 import RequestConfig

from tabular.web.downloads import FORMATS, table_response
from tabular.web.filters import FilterSet
from tabular.web.pages import Page
from tabular.web.queries import stable
from tabular.web.tables import Table

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

ROWS_A_PAGE = 50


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
        if isinstance(table.data.data, QuerySet):
            table.data.data = stable(table.data.data)
        if self.filters and self.filters.form.has_changed():
            table.empty_text = _("Nothing matches these filters.")
        return table

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        extension = request.GET.get("export")
        if extension in FORMATS and (self.filters is None or self.filters.is_valid()):
            return table_response(request, self.get_table(), str(self.get_title()), extension)
        return super().get(request, *args, **kwargs)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        table = self.get_table()
        table.paginate(per_page=ROWS_A_PAGE)
        table.page = table.paginator.get_page(self.request.GET.get("page"))
        return super().get_context_data(table=table, filters=self.filters and self.filters.form, **kwargs)
