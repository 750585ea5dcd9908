from typing import Any

from django.core.management import BaseCommand, call_command

from config.reference import load_reference_tables


class Command(BaseCommand):
    help = "Create or upgrade the desk's database, and load the reference tables. Safe to run again."

    def handle(self, *args: Any, verbosity: int, **options: Any) -> None:
        if verbosity:
            self.stdout.write("Bringing the database up to date…")
        call_command("migrate", interactive=False, verbosity=max(verbosity - 1, 0))
        load_reference_tables()
        if verbosity:
            self.stdout.write("The desk is set up.")
