"""Base classes of the admin. Rows, choices and filters are those that the user may see."""

import json
from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.admin.utils import get_model_from_relation, quote, unquote
from django.contrib.admin.widgets import AutocompleteSelect, RelatedFieldWidgetWrapper
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.db.models import DateField, QuerySet, TimeField
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.template.response import TemplateResponse
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme, urlencode
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from tabular.web.admin_columns import Show, column_of
from tabular.web.forms import prepare_field
from tabular.web.history import changes, history_of
from tabular.web.navigation import Link
from tabular.web.queries import search
from tabular.web.scoping import visible, wider_choices


class _ScopedFilter(admin.RelatedFieldListFilter):
    def field_choices(self, field: Any, request: HttpRequest, model_admin: Any) -> list[tuple[Any, Any]]:
        rows = visible(get_model_from_relation(field), request.user).complex_filter(field.get_limit_choices_to())
        return [(row.pk, str(row)) for row in rows]


admin.FieldListFilter.register(lambda field: bool(field.remote_field), _ScopedFilter, take_priority=True)


class DayField(forms.DateField):
    """A date typed year first in both languages, since 03/04 is March to one clerk and April to another."""

    widget = forms.DateInput({"type": "date"}, "%Y-%m-%d")
    input_formats = ["%Y-%m-%d"]
    default_error_messages = {"invalid": gettext_lazy("Enter a date that exists, year first: 2005-10-21.")}


class ExactTimeInput(forms.TimeInput):
    """A time box that keeps fractions of a second, on which a cross's verdict can turn."""

    supports_microseconds = True

    def format_value(self, value: object) -> str | None:
        return None if value is None else str(value)


class _Scoped:
    model: Any
    ordering: Any
    admin_site: Any

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        rows = visible(self.model, request.user)
        return rows.order_by(*self.ordering) if self.ordering else rows

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if type(db_field) is DateField:
            kwargs = {"form_class": DayField, "widget": DayField.widget, **kwargs}
        elif type(db_field) is TimeField:
            # The admin's own box warns of the browser's zone, which has no bearing on the Bourse's hours.
            kwargs = {"widget": ExactTimeInput({"placeholder": "HH:MM:SS"}), **kwargs}
        elif (rows := wider_choices(db_field.model, db_field.name)) is not None:
            kwargs = {"queryset": rows, **kwargs}
        field = super().formfield_for_dbfield(db_field, request, **kwargs)  # type: ignore[misc]
        if field is None:
            return None
        prepare_field(field, request.user)
        if isinstance(field.widget, RelatedFieldWidgetWrapper):
            field.widget.can_delete_related = False  # Its cross looks as if it only emptied the box.
            if isinstance(field.widget.widget, AutocompleteSelect):
                field.label_from_instance = self.admin_site.get_model_admin(db_field.related_model).choice_label
        return field


class Inline(_Scoped, admin.TabularInline[Any, Any]):
    extra = 0


def _with_plain_link(settings: str) -> str:
    """Reword an inline's link as "Add a row", since Django's French for it is clumsy."""
    data = json.loads(settings)
    data["options"]["addText"] = _("Add a row")
    return json.dumps(data)


class Admin(_Scoped, admin.ModelAdmin[Any]):
    """Searches without regard to accents. A model that keeps its own history is not logged a second time."""

    list_per_page = 50
    show_full_result_count = False
    show_facets = admin.ShowFacets.NEVER
    shown_as: dict[str, Show] = {}
    """The format of a listed field, where its type does not say enough: `{"rate": formats.percent}`."""
    carried_over = ["date"]
    """The fields that “Save and add another” fills in again."""

    def choice_label(self, row: Any) -> str:
        """How the row is offered in another model's form."""
        return str(row)

    def get_list_display(self, request: HttpRequest) -> list[Any]:
        fixed = {*self.list_editable, *(self.list_display_links or ())}
        fields: dict[Any, Any] = {each.name: each for each in self.opts.fields if each.name not in fixed}
        return [
            column_of(fields[name], self.shown_as.get(str(name))) if name in fields else name
            for name in super().get_list_display(request)
        ]

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        title = capfirst(self.opts.verbose_name_plural)
        return super().changelist_view(request, {"title": title, **(extra_context or {})})

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any) -> Any:
        """Title the form with the row's kind and name, since Django's French titles are ungrammatical."""
        name, row = self.opts.verbose_name, kwargs.get("obj")
        title = f"{capfirst(name)} · {row}" if row else _("Add %(kind)s") % {"kind": name}
        for rows in context["inline_admin_formsets"]:
            rows.inline_formset_data = _with_plain_link(rows.inline_formset_data())
        return super().render_change_form(request, context | {"title": title, "subtitle": None}, *args, **kwargs)

    def response_add(self, request: HttpRequest, obj: Any, post_url_continue: str | None = None) -> HttpResponse:
        response = super().response_add(request, obj, post_url_continue)
        if "_addanother" in request.POST and isinstance(response, HttpResponseRedirect):
            kept = {name: request.POST.get(name) for name in self.carried_over} | {"next": request.GET.get("next")}
            if query := urlencode({name: value for name, value in kept.items() if value}):
                return HttpResponseRedirect(f"{response.url}{'&' if '?' in response.url else '?'}{query}")
        return response

    def response_post_save_add(self, request: HttpRequest, obj: Any) -> HttpResponseRedirect:
        """Redirect to the page that asked for the row, if it gave its address as `?next=`."""
        back = request.GET.get("next", "")
        if back.startswith("/") and url_has_allowed_host_and_scheme(back, allowed_hosts=None):
            return HttpResponseRedirect(back)
        return super().response_post_save_add(request, obj)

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
        route = f"admin:{self.opts.app_label}_{self.opts.model_name}"
        context = {
            "title": _("History of %(name)s") % {"name": row},
            "breadcrumbs": [
                Link(capfirst(str(self.opts.verbose_name_plural)), reverse(f"{route}_changelist")),
                Link(str(row), reverse(f"{route}_change", args=[quote(row.pk)])),
            ],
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
