"""A table's cells as plain values, fast enough for a whole market."""

from collections.abc import Callable, Iterator
from operator import attrgetter
from typing import Any

from django.core.exceptions import FieldDoesNotExist
from django.db.models import QuerySet
from django_tables2 import A
from django_tables2.rows import BoundRow
from django_tables2.utils import signature

from tabular.web.tables import Table

# What a web worker can write in a few minutes.
MOST_ROWS = {"csv": 500_000, "xlsx": 250_000}


def exported_columns(table: Table) -> list[Any]:
    return [column for column in table.columns.iterall() if not column.column.exclude_from_export]


def exported_rows(table: Table) -> Iterator[list[Any]]:
    records = table.data.data
    model = records.model if isinstance(records, QuerySet) else None
    readers = [_field_reader(model, column) or _cell_reader(table, column) for column in exported_columns(table)]
    for record in records.iterator(chunk_size=2000) if model else records:
        yield [read(record) for read in readers]


def _cell_reader(table: Table, column: Any) -> Callable[[Any], Any]:
    return lambda record: BoundRow(record, table).get_cell_value(column.name)


def _field_reader(model: Any, column: Any) -> Callable[[Any], Any] | None:
    """Return a fast reader for a column that shows one plain field, or None.

    django-tables2 would inspect the field again for each cell.
    """
    path = A(column.accessor).bits
    if not (_is_plain_field(model, path) and signature(column.value) == (("value",), None)):
        return None
    steps, empty, export = [attrgetter(name) for name in path], column.column.empty_values, column.value

    def read(value: Any) -> Any:
        for step in steps:
            if (value := step(value)) is None:
                break
        return None if value in empty else export(value=value)

    return read


def _is_plain_field(model: Any, path: list[str]) -> bool:
    for name in path:
        try:
            field = model and model._meta.get_field(name)
        except FieldDoesNotExist:
            return False
        if not (field and field.concrete) or field.many_to_many or field.choices:
            return False
        model = field.related_model
    return True
