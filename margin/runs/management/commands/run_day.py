from argparse import ArgumentParser
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError
from django.utils import timezone

from accounts.positions.validation import validate_snapshot_day
from margin.runs.requests import request_run


class Command(BaseCommand):
    help = "Ask for a run of the whole book."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--date", type=date.fromisoformat, help="such as 2005-10-21 (default: today)")

    def handle(self, *args: Any, date: date | None, **options: Any) -> None:
        day = date or timezone.localdate()
        try:
            validate_snapshot_day(day)
        except ValidationError as error:
            raise CommandError(error.messages[0], returncode=2) from None
        request = request_run(day)
        request.refresh_from_db()
        self.stdout.write(f"The run of {day} is {request.status}.")
