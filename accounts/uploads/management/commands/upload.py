import json
from argparse import ArgumentParser
from datetime import date
from pathlib import Path
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files import File
from django.core.management.base import BaseCommand, CommandError

from accounts.models import Participant, User
from accounts.uploads import processing, service
from accounts.uploads.catalogue import kinds
from accounts.uploads.models import Upload
from accounts.uploads.reports import OUTCOMES, worded_report
from accounts.uploads.serializers import UploadProblemSerializer, UploadSerializer
from tabular.conventions import Conventions
from tabular.problems import Problem
from tabular.wording import Message

BAD_INPUT = 2


class Command(BaseCommand):
    help = "Upload a table: all of it, or nothing if any row is wrong."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", choices=sorted(kinds()), metavar="TABLE", help="one of: %(choices)s")
        parser.add_argument("file", type=Path, metavar="FILE", help="CSV or Excel")
        parser.add_argument("--participant", metavar="CODE", help="whose file it is, unless each row says")
        parser.add_argument("--date", type=date.fromisoformat, help="YYYY-MM-DD, unless each row says")
        parser.add_argument("--nil", action="store_true", help="nothing is held: the file has only headers")
        parser.add_argument("--preview", action="store_true", help="show what would change, and change nothing")
        parser.add_argument("--user", metavar="USERNAME", help="act as this user, with that user's rights")
        parser.add_argument("--json", action="store_true", help="print the upload as the API does")
        Conventions.add_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        upload = self._keep(options)
        processing.process(upload.pk)
        upload.refresh_from_db()
        if options["json"]:
            problems = UploadProblemSerializer(upload.problems.all(), many=True).data
            self.stdout.write(json.dumps({**UploadSerializer(upload).data, "problems": problems}, ensure_ascii=False))
        elif not upload.problem_count:
            self._print(upload)
        for each in upload.problems.iterator():
            self.stderr.write(str(Problem(each.row, each.column, Message.from_json(each.cause))))
        if upload.state == Upload.State.REFUSED:
            raise CommandError(f"Upload {upload.pk} was refused. Nothing was changed.", returncode=BAD_INPUT)
        if upload.state == Upload.State.FAILED:
            raise CommandError(f"Upload {upload.pk} failed. Nothing was changed.")

    def _keep(self, options: dict[str, Any]) -> Upload:
        participant = _named(Participant.unscoped, "participant", code__iexact=options["participant"])
        user = _named(User.objects, "user", username=options["user"])
        statement = service.Statement(participant, options["date"], options["nil"], Conventions.from_options(options))
        try:
            with options["file"].open("rb") as file:
                return service.keep(kinds()[options["kind"]], File(file), statement, user, apply=not options["preview"])
        except OSError as error:
            raise CommandError(f"{error.filename}: {error.strerror}.", returncode=BAD_INPUT) from None
        except ValidationError as error:
            raise CommandError(" ".join(error.messages), returncode=BAD_INPUT) from None
        except PermissionDenied:
            raise CommandError(f"{user} may not send this file.", returncode=BAD_INPUT) from None

    def _print(self, upload: Upload) -> None:
        report = worded_report(upload)
        self.stdout.write(f"Upload {upload.pk}: {upload.get_state_display()}. Rows read: {upload.row_count:,}.")
        for counts in report["counts"]:
            figures = ", ".join(f"{counts[outcome]:,} {outcome}" for outcome in OUTCOMES if counts[outcome])
            self.stdout.write(f"{counts['title']}: {figures or 'none'}")
        for line in (*report["changes"], *report["notes"], *report["cautions"]):
            self.stdout.write(f"  {line}")


def _named(rows: Any, what: str, **lookup: str | None) -> Any:
    (name,) = lookup.values()
    if name is None:
        return None
    if (row := rows.filter(**lookup).first()) is None:
        raise CommandError(f"There is no {what} {name}.", returncode=BAD_INPUT)
    return row
