"""The `margindesk` command."""

import os
import sys
from importlib import import_module

# These need no database, so they start without Django. Each module has `main(arguments) -> int`.
STANDALONE = {
    "calculate": "margin.portfolio.calculate",
    "limits": "margin.limits.command",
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


def main() -> int:
    name = sys.argv[1] if len(sys.argv) > 1 else "--help"
    if name in ("-h", "--help"):
        print(OVERVIEW)
        return 0
    if name == "--version":
        print(import_module("importlib.metadata").version("margindesk"))
        return 0
    if name in STANDALONE:
        status: int = import_module(STANDALONE[name]).main(sys.argv[2:])
        return status

    from django.core.management import execute_from_command_line

    if name == "demo":
        os.environ["DJANGO_SETTINGS_MODULE"] = "config.demo_settings"
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    execute_from_command_line(sys.argv)
    return 0
