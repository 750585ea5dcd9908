"""Loads the reference tables once, then copies their rows into each test, which is much quicker."""

from datetime import time

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, transaction

from config.reference import load_reference_tables


class ReferenceRows:
    def __init__(self):
        models = [model for model in apps.get_models(include_auto_created=True) if not model._meta.proxy]
        with transaction.atomic():
            empty = [model for model in models if not model._base_manager.exists()]
            load_reference_tables()
            filled = [model for model in empty if model._base_manager.exists()]
            self.statements = [_insertion(model) for model in filled]
            transaction.set_rollback(True)
        self.statements += [(sql, None) for sql in connection.ops.sequence_reset_sql(no_style(), filled)]
        self.any_row = " UNION ALL ".join(f'SELECT 1 FROM "{model._meta.db_table}"' for model in filled)

    def load(self):
        with connection.cursor() as cursor:
            cursor.execute(self.any_row)
            if cursor.fetchone():
                # An earlier fixture wrote to these tables, and the copies could clash with its rows.
                load_reference_tables()
                return
            for statement in self.statements:
                cursor.execute(*statement)


def _insertion(model):
    table = model._meta.db_table
    with connection.cursor() as cursor:
        cursor.execute(f'SELECT * FROM "{table}"')
        rows = cursor.fetchall()
    marks = ", ".join(f"({', '.join(['%s'] * len(row))})" for row in rows)
    return f'INSERT INTO "{table}" VALUES {marks}', [_bindable(value) for row in rows for value in row]


def _bindable(value):
    """SQLite returns a time of day as an object, but accepts it only as text."""
    return connection.ops.adapt_timefield_value(value) if isinstance(value, time) else value
