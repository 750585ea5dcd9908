"""The `upload` command."""

import json
import re
import shlex
from argparse import ArgumentParser, ArgumentTypeError
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files import File
from django.core.management.base import CommandError
from django.utils.translation import gettext as _

from accounts.models import Participant, User
from accounts.uploads import causes, processing, progress, service
from accounts.uploads.catalogue import kinds
from accounts.uploads.models import Upload
from accounts.uploads.reports import OUTCOMES, worded_report
from accounts.uploads.serializers import UploadProblemSerializer, UploadSerializer
from tabular.causes import lines_of
from tabular.conventions import Conventions
from tabular.kinds.load import LISTED_CHANGES
from tabular.terminal.desk import DeskCommand
from tabular.terminal.grid import printable
from tabular.terminal.options import BAD_INPUT, read_day
from tabular.web import formats
from tabular.wording import N_

_COUNTS = {
    "added": N_("{count} added"),
    "changed": N_("{count} changed"),
    "removed": N_("{count} removed"),
    "unchanged": N_("{count} unchanged"),
}
_TABLES = "book, positions, cash, prices, closes, accounts, clients... A wrong name lists them all"


class Command(DeskCommand):
    help = "Upload a table: all of it, or nothing if any row is wrong."
    speaks_french = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", choices=sorted(kinds()), metavar="TABLE", help=_TABLES)
        parser.add_argument("file", type=Path, metavar="FILE", help="CSV or Excel; a book may also be XML or OFX")
        parser.add_argument("--participant", metavar="CODE", help="whose file it is, unless each row says")
        parser.add_argument("--date", type=read_day, help="YYYY-MM-DD, unless each row says")
        parser.add_argument("--nil", action="store_true", help="nothing is held: the file has only headers")
        parser.add_argument("--preview", action="store_true", help="show what would change, and change nothing")
        parser.add_argument("--user", metavar="USERNAME", help="act as this user, with that user's rights")
        parser.add_argument("--json", action="store_true", help="print the upload as the API does")
        Conventions.add_defaults_argument(parser)
        parser.add_argument(
            "--market", action="append", type=Path, metavar="FILE", help="a further file of prices (may be repeated)"
        )
        parser.add_argument(
            "--answer",
            action="append",
            type=_answer,
            metavar="SUBJECT:COLUMN=VALUE",
            help="answer one of the questions that a preview prints (may be repeated)",
        )
        parser.add_argument("--skip-unusable", action="store_true", help="leave out the rows that cannot be used")
        Conventions.add_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        upload = self._keep(options)
        label = _("Checking the file") if options["preview"] else _("Applying the file")
        with self.progress.stage(label, poll=partial(progress.rows_read, upload)):
            processing.process(upload.pk)
        upload.refresh_from_db()
        if options["json"]:
            self.stdout.write(json.dumps(_as_json(upload), ensure_ascii=False))
        elif not upload.problem_count:
            self._print(upload)
        for group in causes.groups_of(upload.problems.all()):
            for line in lines_of(group, self.language.worded):
                self.stderr.write(line)
        if not options["json"]:
            self._ask(upload)
        if upload.report.get("can_skip"):
            self.stderr.write(_("To apply the rest without these rows, add --skip-unusable."))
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
        answers: dict[str, dict[str, str]] = {}
        for subject, key, text in options["answer"] or ():
            answers.setdefault(subject, {})[key] = text
        try:
            with ExitStack() as stack:
                paths = [options["file"], *(options["market"] or ())]
                file, *market = (File(stack.enter_context(path.open("rb"))) for path in paths)
                said = (participant, options["date"], options["nil"], Conventions.from_options(options))
                statement = service.Statement(*said, answers, options["skip_unusable"], market)
                return service.keep(kinds()[options["kind"]], file, statement, user, apply=not options["preview"])
        except OSError as error:
            raise CommandError(f"{error.filename}: {error.strerror}.", returncode=BAD_INPUT) from None
        except ValidationError as error:
            raise CommandError(" ".join(error.messages), returncode=BAD_INPUT) from None
        except PermissionDenied:
            raise CommandError(_("{user} may not send this file.").format(user=user), returncode=BAD_INPUT) from None

    def _print(self, upload: Upload) -> None:
        report = worded_report(upload, formats.worded)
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
        if upload.set_aside_count:
            self.stdout.write(_("Rows set aside"))
        for group in causes.groups_of(upload.set_aside.all()):
            for line in lines_of(group, self.language.worded):
                self.stdout.write(f"  {printable(line)}")

    def _ask(self, upload: Upload) -> None:
        """Print each open question, with the option that answers it. Those of a refused file go with its errors."""
        report, output = worded_report(upload), self.stderr if upload.problem_count else self.stdout
        heading = None
        for question in (each for each in report["questions"] if each["answer"] is None):
            if heading != (heading := (question["group"], question["required"])):
                title = _("To answer: {group}") if question["required"] else _("Optional: {group}")
                output.write(printable(title.format(group=question["group"])))
            option = shlex.quote(f"{question['subject']}:{question['column']}=")
            value = "|".join(question["choices"]) or "..."
            output.write(printable(f"  --answer {option}{value}  {question['label']}, {question['heading']}"))
        if left_out := report["questions_left_out"]:
            output.write(_("Further questions, asked once these are answered: %s.") % formats.number(left_out))


def _as_json(upload: Upload) -> dict[str, Any]:
    """Return the upload as the API gives it, except that advice names the command's options."""
    context = {"word": formats.worded}
    return {
        **UploadSerializer(upload, context=context).data,
        "problems": UploadProblemSerializer(upload.problems.all(), many=True, context=context).data,
        "causes": [causes.described(each, formats.worded) for each in causes.groups_of(upload.problems.all())],
        "set_aside": [causes.described(each, formats.worded) for each in causes.groups_of(upload.set_aside.all())],
    }


def _answer(text: str) -> tuple[str, str, str]:
    """Split SUBJECT:COLUMN=VALUE. A subject may hold colons and equal signs, as a ticker can."""
    if not (parts := re.fullmatch(r"(.+):(\w+)=(.+)", text)):
        raise ArgumentTypeError("write SUBJECT:COLUMN=VALUE")
    return parts[1], parts[2], parts[3].strip()


def _named(rows: Any, refusal: str, **lookup: str | None) -> Any:
    (name,) = lookup.values()
    if name is None:
        return None
    if (row := rows.filter(**lookup).first()) is None:
        raise CommandError(refusal.format(name=name), returncode=BAD_INPUT)
    return row
