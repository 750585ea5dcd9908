"""Filters that a list page and its API route can share."""

from dataclasses import dataclass
from typing import Any

import django_filters
from django import forms
from django.db.models import QuerySet
from django.utils.functional import cached_property
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from django_filters.constants import EMPTY_VALUES
from django_filters.utils import get_model_field

from tabular.web import formats
from tabular.web.forms import prepare
from tabular.web.queries import search
from tabular.web.scoping import restrict

_DASHES = django_filters.conf.DEFAULTS["EMPTY_CHOICE_LABEL"]


@dataclass(frozen=True)
class Choice:
    label: str
    value: str
    has_box: bool


class FilterSet(django_filters.FilterSet):  # type: ignore[misc]
    """A filter set whose choices are the rows that the request's user may see."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        everything = pgettext_lazy("filter", "All")
        for each in self.filters.values():
            # The API and its schema leave a field cached on the class, made with no model and so with no label.
            vars(each).pop("_field", None)
            if isinstance(each, django_filters.ChoiceFilter) and each.extra.get("empty_label", _DASHES) == _DASHES:
                each.extra["empty_label"] = everything
            elif isinstance(each, django_filters.BooleanFilter) and "widget" not in each.extra:
                each.extra["widget"] = widget = forms.NullBooleanSelect()
                widget.choices = [("unknown", everything), ("true", _("Yes")), ("false", _("No"))]

    @cached_property
    def form(self) -> forms.Form:
        form: forms.Form = super().form
        for name, field in form.fields.items():
            # Someone who belongs to one firm has no other to choose.
            if isinstance(field, forms.ModelChoiceField) and getattr(self.request.user, f"{name}_id", None):
                field.widget = field.widget if self.data.get(name) else forms.HiddenInput()
        return prepare(form, self.request.user)

    def chosen(self) -> list[Choice]:
        """The filters in effect, in words."""
        values = self.form.cleaned_data if self.is_valid() else {}
        return [self._choice(name, value) for name, value in values.items() if value not in EMPTY_VALUES]

    def _choice(self, name: str, value: Any) -> Choice:
        each, field = self.filters[name], self.form.fields[name]
        if isinstance(each, KeyFilter) and each.of:
            row = _known(each.of, self.request.user).filter(pk=value).first()
            return Choice(capfirst(each.of._meta.verbose_name), formats.shown(row), has_box=False)
        if isinstance(each, KeyFilter) and (key := get_model_field(self.queryset.model, each.field_name)):
            row = _known(key.related_model, self.request.user).filter(pk=value).first() if key.is_relation else value
            return Choice(capfirst(key.verbose_name), formats.shown(row), has_box=False)
        if isinstance(field, forms.ChoiceField) and not isinstance(field, forms.ModelChoiceField):
            value = next((label for code, label in field.widget.choices if str(code) == str(value)), value)
        return Choice(str(field.label), formats.shown(value), has_box=not field.widget.is_hidden)


def _known(model: Any, user: Any) -> QuerySet[Any]:
    return restrict(model._base_manager.all(), user)


class SearchFilter(django_filters.CharFilter):  # type: ignore[misc]
    """Words to find in any of some fields, with or without accents: `q = SearchFilter("name", "code")`."""

    def __init__(self, *fields: str, **options: Any) -> None:
        super().__init__(**{"label": _("Search"), "widget": forms.SearchInput, **options})
        self.fields = fields

    def filter(self, rows: QuerySet[Any], text: str | None) -> QuerySet[Any]:
        return search(rows, self.fields, text or "")


class KeyFilter(django_filters.Filter):  # type: ignore[misc]
    """A related row by its key, for a table too long to list. It has no box: other pages link to it.

    `of` is the row's model, for a filter that is not named after a field.
    """

    field_class = forms.IntegerField

    def __init__(self, *args: Any, of: Any = None, **options: Any) -> None:
        super().__init__(*args, min_value=1, max_value=2**63 - 1, widget=forms.HiddenInput, **options)
        self.of = of
