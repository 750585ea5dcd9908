"""Base classes of the admin. Rows, choices and filters are those that the user may see."""

from collections.abc import Callable
from functools import cache
from typing import Any

from django.contrib import admin
from django.contrib.admin.utils import get_model_from_relation, unquote
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.db.models import DecimalField, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.template.response import TemplateResponse
from django.utils.html import format_html
from django.utils.translation import gettext as _

from tabular.web import formats
from tabular.web.forms import prepare_field
from tabular.web.history import changes, history_of
from tabular.web.queries import search
from tabular.web.scoping import visible


class _ScopedFilter(admin.RelatedFieldListFilter):
    def field_choices(self, field: Any, request: HttpRequest, model_admin: Any) -> list[tuple[Any, Any]]:
        return [(row.pk, str(row)) for row in visible(get_model_from_relation(field), request.user)]


admin.FieldListFilter.register(lambda field: bool(field.remote_field), _ScopedFilter, take_priority=True)


@cache
def _as_figure(field: "DecimalField[Any, Any]") -> Callable[[Any], str]:
    @admin.display(description=field.verbose_name, ordering=field.name)
    def figure(row: Any) -> str:
        return format_html('<span class="figure">{}</span>', formats.price(getattr(row, field.name)))

    figure.__name__ = field.name
    return figure


class _Scoped:
    model: Any
    ordering: Any

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        rows = visible(self.model, request.user)
        return rows.order_by(*self.ordering) if self.ordering else rows

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        field = super().formfield_for_dbfield(db_field, request, **kwargs)  # type: ignore[misc]
        if field is not None:
            prepare_field(field, request.user)
        return field


class Inline(_Scoped, admin.TabularInline[Any, Any]):
    extra = 0


class Admin(_Scoped, admin.ModelAdmin[Any]):
    """Searches without regard to accents. A model that keeps its own history is not logged a second time."""

    list_per_page = 50
    show_full_result_count = False
    show_facets = admin.ShowFacets.NEVER

    def get_list_display(self, request: HttpRequest) -> list[Any]:
        """Decimal fields are shown as figures, as on the desk's pages."""
        fixed = {*self.list_editable, *(self.list_display_links or ())}
        decimals = {each.name: each for each in self.opts.fields if isinstance(each, DecimalField)}
        names = super().get_list_display(request)
        return [_as_figure(decimals[name]) if name in decimals.keys() - fixed else name for name in names]

    def get_search_results(self, request: HttpRequest, rows: QuerySet[Any], text: str) -> tuple[QuerySet[Any], bool]:
        return search(rows, [field.lstrip("^=@") for field in self.get_search_fields(request)], text), False

    def log_addition(self, request: HttpRequest, obj: Any, message: Any) -> Any:
        return None if history_of(self.model) else super().log_addition(request, obj, message)

    def log_change(self, request: HttpRequest, obj: Any, message: Any) -> Any:
        return None if history_of(self.model) else super().log_change(request, obj, message)

    def log_deletions(self, request: HttpRequest, queryset: Any) -> Any:
        return None if history_of(self.model) else super().log_deletions(request, queryset)

    def history_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> Any:
        if not history_of(self.model):
            return super().history_view(request, object_id, extra_context)
        row = self.get_object(request, unquote(object_id))
        if row is None:
            raise Http404
        if not self.has_view_or_change_permission(request, row):
            raise PermissionDenied
        return self._history_page(request, row)

    def _history_page(self, request: HttpRequest, row: Any) -> HttpResponse:
        page = Paginator(history_of(row).select_related("history_user"), 50).get_page(request.GET.get("page"))
        context = {
            "title": _("History of %(name)s") % {"name": row},
            "page": page,
            "versions": [(version, changes(version)) for version in page],
        }
        return TemplateResponse(request, "web/history.html", context)


class ReadOnlyAdmin(Admin):
    """For rows that only the desk itself writes."""

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False
