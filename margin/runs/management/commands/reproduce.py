from argparse import ArgumentParser
from datetime import date
from typing import Any

from django.core.management import BaseCommand, CommandError

from margin.runs.models import AccountResult
from margin.runs.reproduction import reproduce


class Command(BaseCommand):
    help = "Compute stored results again from the inputs that they kept, and list those that differ."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--date", type=date.fromisoformat, help="one day, such as 2005-10-21 (default: every day)")

    def handle(self, *args: Any, date: date | None, **options: Any) -> None:
        results = AccountResult.unscoped.filter(run__status="done")
        checked = differing = 0
        for result, agrees in reproduce(results.filter(date=date) if date else results):
            checked += 1
            if not agrees:
                differing += 1
                self.stdout.write(f"{result.participant.code} {result}, run {result.run_id}: the figures differ.")
        if not checked:
            raise CommandError("There is no complete result to compute again.", returncode=2)
        if differing:
            raise CommandError(f"{differing} of {checked} results differ.")
        self.stdout.write(f"{checked} results were computed again, and all agree.")
