import json
from argparse import ArgumentParser
from functools import partial
from pathlib import Path
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files import File
from django.core.management.base import CommandError
from django.utils.translation import gettext as _

from accounts.models import Participant, User
from accounts.uploads import processing, progress, service
from accounts.uploads.catalogue import kinds
from accounts.uploads.models import Upload
from accounts.uploads.reports import OUTCOMES, worded_report
from accounts.uploads.serializers import UploadProblemSerializer, UploadSerializer
from tabular.conventions import Conventions
from tabular.kinds.load import LISTED_CHANGES
from tabular.problems import Problem
from tabular.terminal.desk import DeskCommand
from tabular.terminal.grid import printable
from tabular.terminal.options import BAD_INPUT, read_day
from tabular.web import formats
from tabular.wording import N_, Message

_COUNTS = {
    "added": N_("{count} added"),
    "changed": N_("{count} changed"),
    "removed": N_("{count} removed"),
    "unchanged": N_("{count} unchanged"),
}
_TABLES = "positions, cash, prices, closes, accounts, clients... A wrong name lists them all"


class Command(DeskCommand):
    help = "Upload a table: all of it, or nothing if any row is wrong."
    speaks_french = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", choices=sorted(kinds()), metavar="TABLE", help=_TABLES)
        parser.add_argument("file", type=Path, metavar="FILE", help="CSV or Excel")
        parser.add_argument("--participant", metavar="CODE", help="whose file it is, unless each row says")
        parser.add_argument("--date", type=read_day, help="YYYY-MM-DD, unless each row says")
        parser.add_argument("--nil", action="store_true", help="nothing is held: the file has only headers")
        parser.add_argument("--preview", action="store_true", help="show what would change, and change nothing")
        parser.add_argument("--user", metavar="USERNAME", help="act as this user, with that user's rights")
        parser.add_argument("--json", action="store_true", help="print the upload as the API does")
        Conventions.add_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        upload = self._keep(options)
        label = _("Checking the file") if options["preview"] else _("Applying the file")
        with self.progress.stage(label, poll=partial(progress.rows_read, upload)):
            processing.process(upload.pk)
        upload.refresh_from_db()
        if options["json"]:
            problems = UploadProblemSerializer(upload.problems.all(), many=True).data
            self.stdout.write(json.dumps({**UploadSerializer(upload).data, "problems": problems}, ensure_ascii=False))
        elif not upload.problem_count:
            self._print(upload)
        for each in upload.problems.iterator():
            problem = Problem(each.row, each.column, Message.from_json(each.cause))
            self.stderr.write(self.language.worded(problem.message))
        if upload.state == Upload.State.REFUSED:
            refusal = _("Upload {number} was refused. Nothing was changed.").format(number=upload.pk)
            raise CommandError(refusal, returncode=BAD_INPUT)
        if upload.state == Upload.State.FAILED:
            raise CommandError(_("Upload {number} failed. Nothing was changed.").format(number=upload.pk))

    def _keep(self, options: dict[str, Any]) -> Upload:
        participant = _named(
            Participant.unscoped, _("There is no participant {name}."), code__iexact=options["participant"]
        )
        user = _named(User.objects, _("There is no user {name}."), username=options["user"])
        statement = service.Statement(participant, options["date"], options["nil"], Conventions.from_options(options))
        try:
            with options["file"].open("rb") as file:
                return service.keep(kinds()[options["kind"]], File(file), statement, user, apply=not options["preview"])
        except OSError as error:
            raise CommandError(f"{error.filename}: {error.strerror}.", returncode=BAD_INPUT) from None
        except ValidationError as error:
            raise CommandError(" ".join(error.messages), returncode=BAD_INPUT) from None
        except PermissionDenied:
            raise CommandError(_("{user} may not send this file.").format(user=user), returncode=BAD_INPUT) from None

    def _print(self, upload: Upload) -> None:
        report = worded_report(upload)
        state, rows = upload.get_state_display(), formats.number(upload.row_count)
        title = _("Upload {number}: {state}. Rows read: {rows}.")
        self.stdout.write(title.format(number=upload.pk, state=state, rows=rows))
        for counts in report["counts"]:
            figures = ", ".join(
                _(_COUNTS[outcome]).format(count=formats.number(counts[outcome]))
                for outcome in OUTCOMES
                if counts[outcome]
            )
            self.stdout.write(_("{label}: {value}").format(label=counts["title"], value=figures or 0))
        cut = [_("Any further changes are not listed.")] if len(report["changes"]) >= LISTED_CHANGES else []
        for line in (*report["changes"], *cut, *report["notes"]):
            self.stdout.write(f"  {printable(line)}")
        if report["cautions"]:
            self.stdout.write(_("To check, or to send next"))
        for line in report["cautions"]:
            self.stdout.write(f"  {printable(line)}")


def _named(rows: Any, refusal: str, **lookup: str | None) -> Any:
    (name,) = lookup.values()
    if name is None:
        return None
    if (row := rows.filter(**lookup).first()) is None:
        raise CommandError(refusal.format(name=name), returncode=BAD_INPUT)
    return row
