"""The `run_day` command, which asks for a run of a day."""

import time
from argparse import ArgumentParser
from datetime import date
from typing import Any

from celery.signals import task_postrun
from django.core.exceptions import ValidationError
from django.core.management import CommandError
from django.db.models import Count
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.positions.validation import validate_snapshot_day
from accounts.uploads.waiting import unapplied
from margin.rulebooks.in_force import rulebook_on
from margin.rules.early_warning import is_risk_adjusted
from margin.runs.models import Chunk, ParticipantResult, Run, RunRequest
from margin.runs.requests import request_run
from tabular.terminal.desk import DeskCommand
from tabular.terminal.grid import grid, printable
from tabular.terminal.options import BAD_INPUT, read_day
from tabular.web import formats

_PAUSE = 0.5  # seconds


class Command(DeskCommand):
    help = "Compute the whole book for a day. With Redis, the workers do it."
    speaks_french = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--date", type=read_day, help="such as 2005-10-21 (default: today)")
        parser.add_argument("--wait", action="store_true", help="wait for the workers, and print the results")

    def handle(self, *args: Any, date: date | None, wait: bool, **options: Any) -> None:
        day = date or timezone.localdate()
        try:
            validate_snapshot_day(day)
        except ValidationError as error:
            raise CommandError(error.messages[0], returncode=BAD_INPUT) from None
        request = self._run(day, wait)
        if request.run is None:
            self.stdout.write(_("The run of {day} is waiting.").format(day=day))
        elif request.status == Run.Status.RUNNING:
            self.stdout.write(_("The run of {day} is running.").format(day=day))
        elif request.status == Run.Status.FAILED:
            raise CommandError(_("The run of {day} failed: {error}").format(day=day, error=request.run.error))
        else:
            done = _("The run of {day} is done.")
            if unapplied().exists():
                done = _("The run of {day} is not final: an accepted upload is still to be applied.")
            self.stdout.write(done.format(day=day))
            self._print_capital(day)

    def _run(self, day: date, wait: bool) -> RunRequest:
        def look(**_signal: Any) -> None:
            if self.progress.is_shown:
                counts = Chunk.unscoped.filter(run__date=day).aggregate(total=Count("pk"), done=Count("done_at"))
                self.progress.done, self.progress.total = counts["done"], counts["total"]

        with self.progress.stage(_("Computing the parts of the book")):
            task_postrun.connect(look)  # for a desk without Redis, whose tasks run here
            try:
                request = request_run(day)
            finally:
                task_postrun.disconnect(look)
            while True:
                request = RunRequest.unscoped.select_related("run").get(pk=request.pk)
                if not wait or request.status in (Run.Status.DONE, Run.Status.FAILED):
                    return request
                look()
                time.sleep(_PAUSE)

    def _print_capital(self, day: date) -> None:
        results = ParticipantResult.unscoped.filter(date=day, is_current=True).select_related("participant")
        rows = [
            [
                printable(each.participant.code),
                *map(formats.number, (each.accounts, each.deficient_accounts, each.incomplete_accounts)),
                formats.money(each.excess),
                each.standing_label,
            ]
            for each in results.order_by("participant__code")
        ]
        if rows:
            term = _("Risk adjusted capital") if is_risk_adjusted(rulebook_on(day)) else _("Excess capital")
            headings = [_("Participant"), _("Accounts"), _("Under margin"), _("Incomplete"), term]
            self.stdout.write("\n".join(["", *grid([[*headings, _("Capital status")], *rows], "<>>>><")]))
