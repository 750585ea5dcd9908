from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.apps import apps
from django.core.management import BaseCommand, CommandError
from django.core.management.color import no_style
from django.db import DatabaseError, connection, connections, transaction
from django.db.backends.sqlite3.base import DatabaseWrapper
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model

from accounts.models import Participant, User
from tabular.batches import batches

SOURCE = "source"


class Command(BaseCommand):
    help = "Copy every row of a SQLite desk into this one, which must be set up and otherwise empty."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="the other desk's desk.sqlite3")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        if not file.is_file():
            raise CommandError(f"There is no file {file}.", returncode=2)
        settings = {"ENGINE": "django.db.backends.sqlite3", "NAME": str(file), "OPTIONS": {}}
        source = connections[SOURCE] = DatabaseWrapper(connection.settings_dict | settings, SOURCE)
        try:
            applied = [set(MigrationRecorder(each).applied_migrations()) for each in (source, connection)]
        except DatabaseError as error:
            raise CommandError(f"Cannot read both desks: {error}.", returncode=2) from None
        if not applied[1] or applied[0] != applied[1]:
            raise CommandError("The desks are not at one version. Run `margindesk setup` on each.", returncode=2)
        if Participant.unscoped.exists() or User.objects.exists():
            raise CommandError("This desk has participants or users. The copy needs an empty one.", returncode=2)

        models = [model for model in apps.get_models(include_auto_created=True) if not model._meta.proxy]
        with transaction.atomic():
            # Reference rows go too: the source's own have the ids that its other rows point to.
            tables = [model._meta.db_table for model in models]
            connection.ops.execute_sql_flush(connection.ops.sql_flush(no_style(), tables))
            count = sum(map(_copy, models))
            with connection.cursor() as cursor:
                for statement in connection.ops.sequence_reset_sql(no_style(), models):
                    cursor.execute(statement)
        self.stdout.write(f"{count} rows copied. Copy the other desk's `files` folder into this one's home too.")


def _copy(model: type[Model]) -> int:
    """In plain SQL, since saving would renew timestamps, write history and ask for runs."""
    fields = model._meta.local_concrete_fields
    quote = connection.ops.quote_name
    columns = ", ".join(quote(str(field.column)) for field in fields)
    insert = f"INSERT INTO {quote(model._meta.db_table)} ({columns}) VALUES ({', '.join(['%s'] * len(fields))})"
    rows = model._base_manager.using(SOURCE).order_by().values_list(*(field.attname for field in fields)).iterator()
    count = 0
    with connection.cursor() as cursor:
        for batch in batches(rows, 2000):
            prepared = [
                [field.get_db_prep_save(value, connection) for field, value in zip(fields, row, strict=True)]
                for row in batch
            ]
            cursor.executemany(insert, prepared)
            count += len(batch)
    return count
