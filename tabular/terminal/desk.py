"""The base of the commands that work on a desk."""

import logging
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor
from django.utils import translation

from tabular.terminal.language import Language
from tabular.terminal.options import FILE_OPTIONS, add_language, shorten_help
from tabular.terminal.progress import Progress

_DJANGO_OPTIONS = (
    "force_color",
    "no_color",
    "pythonpath",
    "settings",
    "skip_checks",
    "traceback",
    "verbosity",
    "version",
)


class DeskCommand(BaseCommand):
    """A command with a short `--help`, `self.progress`, and a plain error when the database is absent or not set up."""

    speaks_french = False

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        parser = super().create_parser(prog_name, subcommand, **kwargs)
        if self.speaks_french:
            add_language(parser)
        shorten_help(parser, _DJANGO_OPTIONS + FILE_OPTIONS)
        return parser

    def execute(self, *args: Any, **options: Any) -> Any:
        code = options.get("language") or translation.get_language() or "en"
        self.language = Language(code)
        is_wanted = bool(options.get("verbosity")) and not options.get("json")
        self.progress = Progress(wanted=is_wanted, figure=self.language.figure)
        if options.get("verbosity", 1) < 2:
            # In production, a line for each task that runs here would bury the answer, and cron would mail it.
            logging.getLogger("celery.app.trace").setLevel(logging.WARNING)
        try:
            with translation.override(code):
                return super().execute(*args, **options)
        except DatabaseError as error:
            if cause := _why_the_database_fails():
                raise CommandError(cause) from error
            raise


def _why_the_database_fails() -> str | None:
    try:
        connection.ensure_connection()
    except DatabaseError as error:
        return f"Cannot reach the database: {' '.join(str(error).split())}"
    try:
        executor = MigrationExecutor(connection)
    except DatabaseError:
        return None
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        name = settings.DATABASES["default"]["NAME"]
        return f"The database {name} is not set up for this version. Run `margindesk setup`."
    return None
