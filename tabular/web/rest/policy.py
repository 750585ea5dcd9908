"""What holds for every route: permissions, exact numbers, filters and paging. The settings name these classes."""

import json
from decimal import Decimal
from typing import IO, Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django_filters.rest_framework import DjangoFilterBackend
from rest_framework import exceptions, pagination, parsers, permissions, renderers
from rest_framework.request import Request
from rest_framework.utils.encoders import JSONEncoder

from tabular.web.filters import FilterSet
from tabular.web.formats import worded
from tabular.web.forms import prepare
from tabular.web.queries import is_open_query, stable
from tabular.web.scoping import permission
from tabular.wording import Message

_MODEL_ACTIONS = {"POST": "add", "PUT": "change", "PATCH": "change", "DELETE": "delete"}


class HasPermission(permissions.BasePermission):
    """Needs the view's `permission_required`, or else the permission on its `model` that the method implies."""

    def has_permission(self, request: Request, view: Any) -> bool:
        needed = getattr(view, "permission_required", None)
        if needed is None and getattr(view, "model", None):
            needed = permission(view.model, _MODEL_ACTIONS.get(request.method or "", "view"))
        return needed is not None and request.user.is_authenticated and request.user.has_perm(needed)


class _ExactEncoder(JSONEncoder):
    def default(self, obj: Any) -> Any:
        if isinstance(obj, Decimal):
            return f"{obj:f}"
        return worded(obj) if isinstance(obj, Message) else super().default(obj)


class ExactJSONRenderer(renderers.JSONRenderer):
    encoder_class = _ExactEncoder


class ExactJSONParser(parsers.JSONParser):
    """A number with decimals never passes through a float."""

    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        try:
            return json.loads(stream.read(), parse_float=Decimal, parse_constant=Decimal)
        except (ValueError, ArithmeticError, RecursionError) as error:
            raise exceptions.ParseError(_("The body is not valid JSON.")) from error


class ScopedFilterBackend(DjangoFilterBackend):  # type: ignore[misc]
    filterset_base = FilterSet

    def get_filterset(self, request: Request, queryset: QuerySet[Any], view: Any) -> Any:
        filters = super().get_filterset(request, queryset, view)
        if filters is not None and not isinstance(filters, FilterSet):
            prepare(filters.form, request.user)
        return filters

    def refuse_unknown(self, request: Request, view: Any) -> None:
        """Refuse an unknown query parameter.

        A misspelt filter would otherwise give every row, and look like an answer.
        """
        known = {"page", "page_size"}
        for name, each in getattr(self.get_filterset_class(view, view.get_queryset()), "base_filters", {}).items():
            suffixes = getattr(each.field.widget, "suffixes", [""])
            known |= {f"{name}_{suffix}" if suffix else name for suffix in suffixes}
        if unknown := sorted(request.query_params.keys() - known):
            advice = _("There is no such filter. The choices are: %(names)s.") % {"names": ", ".join(sorted(known))}
            raise exceptions.ValidationError({name: [advice] for name in unknown}, code="unknown")


class StablePagination(pagination.PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> list[Any] | None:
        return super().paginate_queryset(stable(queryset) if is_open_query(queryset) else queryset, request, view)
