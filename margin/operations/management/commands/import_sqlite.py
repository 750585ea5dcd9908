"""The `import_sqlite` command, which copies a desk's SQLite database into the one in use."""

from argparse import ArgumentParser
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import Any

from django.apps import apps
from django.conf import settings
from django.core.management import CommandError
from django.core.management.color import no_style
from django.db import DatabaseError, connection, connections, transaction
from django.db.backends.sqlite3.base import DatabaseWrapper
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model

from accounts.models import Participant, User
from tabular.batches import batches
from tabular.terminal.desk import DeskCommand
from tabular.terminal.options import BAD_INPUT

SOURCE = "source"


class Command(DeskCommand):
    help = "Copy every row of a SQLite desk into this one, which must be set up and otherwise empty."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="the other desk's desk.sqlite3")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        if not file.is_file():
            raise CommandError(f"There is no file {file}.", returncode=BAD_INPUT)
        sqlite = {"ENGINE": "django.db.backends.sqlite3", "NAME": str(file), "OPTIONS": {}}
        source = connections[SOURCE] = DatabaseWrapper(connection.settings_dict | sqlite, SOURCE)
        try:
            applied = [set(MigrationRecorder(each).applied_migrations()) for each in (source, connection)]
        except DatabaseError as error:
            raise CommandError(f"Cannot read both desks: {error}.", returncode=BAD_INPUT) from None
        if not applied[1] or applied[0] != applied[1]:
            raise CommandError(
                "The desks are not at one version. Run `margindesk setup` on each.", returncode=BAD_INPUT
            )
        if Participant.unscoped.exists() or User.objects.exists():
            raise CommandError(
                "This desk has participants or users. The copy needs an empty one.", returncode=BAD_INPUT
            )

        models = [model for model in apps.get_models(include_auto_created=True) if not model._meta.proxy]
        total = sum(model._base_manager.using(SOURCE).count() for model in models)
        with self.progress.stage("Copying rows", total), transaction.atomic():
            # Reference rows go too: the source's own have the ids that its other rows point to.
            tables = [model._meta.db_table for model in models]
            connection.ops.execute_sql_flush(connection.ops.sql_flush(no_style(), tables))
            for copied in chain.from_iterable(map(_copy, models)):
                self.progress.done += copied
            with connection.cursor() as cursor:
                for statement in connection.ops.sequence_reset_sql(no_style(), models):
                    cursor.execute(statement)
        self.stdout.write(f"{self.progress.done:,} rows copied.")
        if file.resolve().parent != settings.HOME:
            self.stdout.write(f"Copy the other desk's `files` folder into {settings.HOME} too.")


def _copy(model: type[Model]) -> Iterator[int]:
    """Copy a model's rows, and yield the size of each batch.

    It uses plain SQL, since saving would renew timestamps, write history and ask for runs.
    """
    fields = model._meta.local_concrete_fields
    quote = connection.ops.quote_name
    columns = ", ".join(quote(str(field.column)) for field in fields)
    insert = f"INSERT INTO {quote(model._meta.db_table)} ({columns}) VALUES ({', '.join(['%s'] * len(fields))})"
    rows = model._base_manager.using(SOURCE).order_by().values_list(*(field.attname for field in fields)).iterator()
    with connection.cursor() as cursor:
        for batch in batches(rows, 2000):
            prepared = [
                [field.get_db_prep_save(value, connection) for field, value in zip(fields, row, strict=True)]
                for row in batch
            ]
            cursor.executemany(insert, prepared)
            yield len(batch)
