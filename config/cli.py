"""The `margindesk` command."""

import os
import sys
from importlib import import_module

from tabular.terminal.pipes import discard_output

# These need no database, so they start without Django. Each module has `main(arguments) -> int`.
STANDALONE = {
    "calculate": "margin.portfolio.calculate",
    "limits": "margin.portfolio.limits_command",
    "volatility": "rates.volatility.command",
}

OVERVIEW = """\
usage: margindesk COMMAND [OPTIONS]

On a file, with no set-up:
  calculate    Margin and capital for each account of a portfolio file
  limits       Position limits, and who must be reported
  volatility   Margin rates from a file of closing prices

On a desk:
  demo         Serve a desk of fictitious firms on this machine
  setup        Create or upgrade the database
  upload       Load a table: positions, prices, clients...
  run_day      Compute the whole book for a day
  reproduce    Compute stored results again, and compare

`margindesk COMMAND --help` describes one. `margindesk help` lists the rest, Django's included."""

INTERRUPTED = 130
PIPE_CLOSED = 141


def main() -> int:
    try:
        status = _dispatch(*sys.argv[1:])
        sys.stdout.flush()
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        discard_output()
        return PIPE_CLOSED
    return status


def _dispatch(name: str = "--help", *arguments: str) -> int:
    if name == "help" and arguments and arguments[0] in STANDALONE:
        name, arguments = arguments[0], ("--help",)
    if name in ("-h", "--help"):
        print(OVERVIEW)
        return 0
    if name == "--version":
        print(import_module("importlib.metadata").version("margindesk"))
        return 0
    if name in STANDALONE:
        status: int = import_module(STANDALONE[name]).main(list(arguments))
        return status
    return _on_a_desk(name)


def _on_a_desk(name: str) -> int:
    from difflib import get_close_matches

    from django.conf import settings
    from django.core.exceptions import ImproperlyConfigured
    from django.core.management import BaseCommand, ManagementUtility, get_commands

    class Utility(ManagementUtility):
        def fetch_command(self, subcommand: str) -> BaseCommand:
            # Asking for a setting raises what is wrong with the settings, if they are why no command is found.
            if subcommand not in get_commands() and settings.INSTALLED_APPS:
                near = get_close_matches(subcommand, [*STANDALONE, *get_commands()], 1)
                hint = f"Did you mean {near[0]}?" if near else "`margindesk --help` lists them."
                print(f"There is no command {subcommand!r}. {hint}", file=sys.stderr)
                sys.exit(2)
            return super().fetch_command(subcommand)

    if name == "demo":
        os.environ["DJANGO_SETTINGS_MODULE"] = "config.demo_settings"
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    try:
        Utility(sys.argv).execute()
    except ImproperlyConfigured as error:
        print(error, file=sys.stderr)
        return 1
    return 0
