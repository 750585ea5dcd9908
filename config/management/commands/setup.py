from typing import Any

from django.conf import settings
from django.core.management import call_command

from config.reference import load_reference_tables
from tabular.memory import collector_eased
from tabular.terminal.desk import DeskCommand


class Command(DeskCommand):
    help = "Create or upgrade the desk's database, and load the reference tables. Safe to run again."

    def handle(self, *args: Any, verbosity: int, **options: Any) -> None:
        if verbosity:
            self.stdout.write("Bringing the database up to date…")
        self.progress.is_shown &= verbosity == 1  # beyond that, each migration is listed
        with self.progress.stage("Working"), collector_eased():
            call_command("migrate", interactive=False, verbosity=max(verbosity - 1, 0))
            load_reference_tables()
        # So that the backup of a desk that has had no upload finds the folder.
        settings.MEDIA_ROOT.mkdir(exist_ok=True)
        if verbosity:
            self.stdout.write("The desk is set up.")
