"""Reads the versions that django-simple-history keeps."""

from typing import Any, NamedTuple

from django.utils.text import capfirst


class Change(NamedTuple):
    field: str
    before: Any
    after: Any


def history_of(model_or_row: Any) -> Any:
    """Return the manager of a model's or a row's versions, or None if it keeps none."""
    name = getattr(model_or_row._meta, "simple_history_manager_attribute", None)
    return getattr(model_or_row, name) if name else None


def changes(version: Any) -> list[Change]:
    """The fields in which a version differs from the one before."""
    previous = version.prev_record
    found = []
    for field in version.tracked_fields:
        before, after = getattr(previous, field.attname, None), getattr(version, field.attname)
        if before != after and (previous or after != "") and not field.primary_key:
            found.append(Change(str(capfirst(field.verbose_name)), _named(field, before), _named(field, after)))
    return found


def _named(field: Any, value: Any) -> Any:
    """Return a stored value for a reader: a code's label, or the row that a key names unless it has been deleted."""
    if field.choices and value:
        return str(dict(field.flatchoices).get(value, value))
    if value is None or not field.is_relation:
        return value
    return field.related_model._base_manager.filter(pk=value).first() or f"#{value}"
