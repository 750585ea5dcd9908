"""A model's field as a column, with its bounds, and its names in both languages."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import translation
from django.utils.text import capfirst

from tabular.columns import LARGEST, CellType, Choice, Column, Date, Number, PerCent, Text, Time, WholeNumber, YesNo


def in_both_languages(label: object) -> tuple[str, str]:
    with translation.override("en"):
        english = str(label)
    with translation.override("fr"):
        return english, str(label)


def field_column(
    field: "models.Field[Any, Any]",
    headers: Sequence[str] = (),
    *,
    values: dict[str, Sequence[str]] | None = None,
    per_cent: bool = False,
) -> Column:
    """Return the column for a model's field. `headers` and `values` are other names for it and for its choices."""
    english, french = in_both_languages(field.verbose_name)
    return Column(
        field.name,
        _choice(field, values or {}) if field.choices else _cell_type(field, per_cent),
        en=(capfirst(english), *headers),
        fr=(capfirst(french),),
        required=not (field.blank or field.has_default()),
        help=field.help_text,
    )


def _choice(field: "models.Field[Any, Any]", others: dict[str, Sequence[str]]) -> Choice:
    labels = {value: in_both_languages(label) for value, label in field.flatchoices}
    return Choice(
        {value: (english, *others.get(value, ())) for value, (english, _) in labels.items()},
        french={value: french for value, (_, french) in labels.items()},
    )


def _cell_type(field: "models.Field[Any, Any]", per_cent: bool) -> CellType:
    match field:
        case models.BooleanField():
            return YesNo()
        case models.DecimalField():
            largest = min(LARGEST, Decimal(10**field.max_digits - 1).scaleb(-field.decimal_places))
            return (PerCent if per_cent else Number)(places=field.decimal_places, **_bounds(field, largest))
        case models.IntegerField():
            return WholeNumber(**_bounds(field, LARGEST))
        case models.TimeField():
            return Time()
        case models.DateField():
            return Date()
    return Text(field.max_length)


def _bounds(field: "models.Field[Any, Any]", largest: Any) -> dict[str, Any]:
    def limits(kind: type[MinValueValidator] | type[MaxValueValidator]) -> list[Any]:
        return [each.limit_value for each in field.validators if isinstance(each, kind)]

    return {
        "minimum": max([-largest, *limits(MinValueValidator)]),
        "maximum": min([largest, *limits(MaxValueValidator)]),
    }
