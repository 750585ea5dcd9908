"""Tables and their columns. A column shows a value in the reader's language, and exports it as it is."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import django_tables2
from django.db import models
from django.utils import timezone
from django_tables2.columns import library

from tabular.web import formats
from tabular.web.tags import status
from tabular.wording import Money, Percent

_MOST_STORED_PLACES, _QUOTIENT_PLACES = 12, 4
_RIGHT = {"cell": {"class": "figure"}}
_UNBROKEN = {"td": {"class": "text-nowrap"}}


class Table(django_tables2.Table):  # type: ignore[misc]
    """The base of tables. Show one with `{% include "web/table.html" %}`, or through a `ListPage`."""

    @property
    def is_sortable(self) -> bool:
        return any(column.orderable for column in self.columns)


class Column(django_tables2.Column):  # type: ignore[misc]
    """A column of text. A subclass is chosen automatically for the model fields that it names in `field_types`."""

    field_types: tuple[type, ...] = ()
    cell_attrs: dict[str, Any] = {}

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **{"attrs": self.cell_attrs, **options})

    def value(self, value: Any) -> Any:
        return value

    @classmethod
    def from_field(cls, field: Any, **options: Any) -> "Column | None":
        return cls(**options) if not getattr(field, "choices", None) and isinstance(field, cls.field_types) else None


@library.register
class NumberColumn(Column):
    field_types = (models.DecimalField, models.IntegerField)
    cell_attrs = _RIGHT

    def __init__(self, *args: Any, places: int | None = None, **options: Any) -> None:
        super().__init__(*args, **options)
        self.places = places

    def render(self, value: formats.Figure) -> str:
        return formats.number(value, self.places)

    def value(self, value: Any) -> Any:
        """Round a quotient that does not end. No stored figure has so many places."""
        endless = isinstance(value, Decimal) and int(value.normalize().as_tuple().exponent) < -_MOST_STORED_PLACES
        return round(value, _QUOTIENT_PLACES) if endless else value


class MoneyColumn(NumberColumn):
    def render(self, value: formats.Figure) -> str:
        return formats.money(value, 2 if self.places is None else self.places)

    def value(self, value: Any) -> Money:
        return Money(super().value(value))


class ChangeColumn(MoneyColumn):
    def render(self, value: Any) -> str:
        return formats.signed(value)


class PriceColumn(NumberColumn):
    def render(self, value: formats.Figure) -> str:
        return formats.price(value)


class PercentColumn(NumberColumn):
    def render(self, value: formats.Figure) -> str:
        return formats.percent(value, self.places)

    def value(self, value: Any) -> Percent:
        return Percent(super().value(value))


@library.register
class DayColumn(Column):
    field_types = (models.DateField,)
    cell_attrs = _UNBROKEN

    def render(self, value: Any) -> str:
        return formats.day(value)


@library.register
class MomentColumn(Column):
    field_types = (models.DateTimeField,)
    cell_attrs = _UNBROKEN

    def render(self, value: Any) -> str:
        return formats.moment(value)

    def value(self, value: Any) -> Any:
        return timezone.localtime(value).replace(tzinfo=None)


@library.register
class YesNoColumn(Column):
    field_types = (models.BooleanField,)

    def render(self, value: Any) -> str:
        return formats.shown(bool(value))


class CodeColumn(Column):
    """A number or a symbol, such as an account's, which is never broken across lines."""

    cell_attrs = _UNBROKEN


class LinesColumn(Column):
    """Text of several lines, such as an address, on one."""

    def render(self, value: str) -> str:
        return ", ".join(filter(None, (line.strip(" ,") for line in value.splitlines())))


class MessageColumn(Column):
    """A `Message`, or its stored form."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **{"orderable": False, **options})

    def render(self, value: Any) -> str:
        return formats.worded(value)

    value = render


class StatusColumn(Column):
    """A field with choices, as a badge. `tones` gives the tone of each stored value."""

    def __init__(self, *args: Any, tones: Mapping[Any, str], **options: Any) -> None:
        super().__init__(*args, **options)
        self.tones = tones

    def render(self, value: Any, record: Any, bound_column: Any) -> str:
        stored = django_tables2.A(bound_column.accessor).resolve(record)
        return status(value, self.tones.get(stored, "neutral"))
