"""The `reproduce` command, which checks that stored results can be computed again from what they kept."""

from argparse import ArgumentParser
from datetime import date
from itertools import chain
from typing import Any

from django.core.management import CommandError
from django.utils.translation import gettext as _

from margin.runs.models import AccountResult, ParticipantResult
from margin.runs.reproduction import reproduce, reproduce_capital
from tabular.terminal.desk import DeskCommand
from tabular.terminal.grid import grid, printable
from tabular.terminal.options import BAD_INPUT, read_day


class Command(DeskCommand):
    help = "Compute stored results again from the inputs that they kept, and list those that differ."
    speaks_french = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--date", type=read_day, help="one day, such as 2005-10-21 (default: every day)")

    def handle(self, *args: Any, date: date | None, **options: Any) -> None:
        wanted: dict[str, Any] = {"run__status": "done", "is_complete": True} | ({"date": date} if date else {})
        results = AccountResult.unscoped.filter(**wanted)
        capital = ParticipantResult.unscoped.filter(**wanted)
        checked, differing = 0, []
        with self.progress.stage(_("Computing results again"), results.count() + capital.count()):
            for result, agrees in self.progress.counting(chain(reproduce(results), reproduce_capital(capital))):
                checked += 1
                if not agrees:
                    account = result.account.number if isinstance(result, AccountResult) else ""
                    cells = result.participant.code, account, result.date, result.run_id, result.run.version
                    differing.append([printable(str(cell)) for cell in cells])
        if not checked:
            raise CommandError(_("There is no complete result to compute again."), returncode=BAD_INPUT)
        if differing:
            headings = [_("Participant"), _("Account"), _("Date"), _("Run"), _("Version")]
            self.stdout.write("\n".join(grid([headings, *differing], "<<<><")))
            self.stdout.write(_("A result of an earlier version differs if a rule has been corrected since."))
            raise CommandError(_("{count} of {total} results differ.").format(count=len(differing), total=checked))
        self.stdout.write(_("{count} results were computed again, and all agree.").format(count=checked))
