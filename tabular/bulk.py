"""Writing many rows at once. Building a model for each would take ten times as long."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connections, models
from django.db.backends.base.base import BaseDatabaseWrapper


def insert_rows(model: type[models.Model], names: Sequence[str], rows: Iterable[tuple[Any, ...]]) -> None:
    """Insert rows without building models.

    Each row has a value for each named field, already valid. Other fields take their defaults. No signal is sent.
    """
    connection = connections[DEFAULT_DB_ALIAS]
    fields = {each.name: each for each in model._meta.concrete_fields}
    given = [fields[name] for name in names]
    others = [each for each in fields.values() if each not in given and not each.primary_key]
    defaults = tuple(each.get_db_prep_save(each.get_default(), connection) for each in others)
    columns = [connection.ops.quote_name(str(each.column)) for each in (*given, *others)]
    target = f"{connection.ops.quote_name(model._meta.db_table)} ({', '.join(columns)})"
    rows = _with_json_adapted(rows, given, connection)
    # Django does not wrap COPY, and callers tell a lost connection by Django's own errors.
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row + defaults)
        else:
            marks = ", ".join(["%s"] * len(columns))
            cursor.executemany(f"INSERT INTO {target} VALUES ({marks})", [row + defaults for row in rows])


def _with_json_adapted(
    rows: Iterable[tuple[Any, ...]], fields: Sequence["models.Field[Any, Any]"], connection: BaseDatabaseWrapper
) -> Iterator[tuple[Any, ...]]:
    places = [place for place, field in enumerate(fields) if isinstance(field, models.JSONField)]
    if not places:
        yield from rows
        return
    for row in map(list, rows):
        for place in places:
            row[place] = fields[place].get_db_prep_save(row[place], connection)
        yield tuple(row)
