"""The cells of the admin's lists, written as on the desk's pages."""

from collections.abc import Callable
from functools import cache
from typing import Any

from django.contrib import admin
from django.db import models

from tabular.web import formats

Show = Callable[[Any], str]

# A subclass comes before its base, since the first match decides.
_SHOWN: dict[type, Show] = {
    models.DecimalField: formats.price,
    models.IntegerField: formats.number,
    models.DateTimeField: formats.moment,
    models.DateField: formats.day,
    models.BooleanField: formats.shown,
}


@cache
def column_of(field: "models.Field[Any, Any]", show: Show | None = None) -> Show | str:
    """What stands for a field in `list_display`."""
    show = show or next((each for kind, each in _SHOWN.items() if isinstance(field, kind)), None)
    if show is None or field.choices or field.primary_key:
        return field.name

    @admin.display(description=field.verbose_name, ordering=field.name)
    def column(row: Any) -> str:
        return show(getattr(row, field.name))

    # The admin makes a class of this name, for the header and the cells, and the style sheet aligns by it.
    is_figure = isinstance(field, models.DecimalField | models.IntegerField)
    column.__name__ = f"{field.name}-{'figure' if is_figure else 'unbroken'}"
    return column
