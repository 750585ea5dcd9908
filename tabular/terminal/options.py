"""Options that several commands take, and a `--help` that shows the first ones only."""

from argparse import SUPPRESS, Action, ArgumentParser, ArgumentTypeError
from collections.abc import Collection
from datetime import date
from typing import Any

from tabular.terminal.language import LANGUAGES

BAD_INPUT = 2  # the exit status
FILE_OPTIONS = ("decimal_mark", "date_order", "encoding", "sheet", "mapping")


def read_day(text: str) -> date:
    try:
        found = date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a date like 2005-10-21") from None
    if not 1900 <= found.year <= 2200:
        raise ArgumentTypeError(f"{text!r} is not between the years 1900 and 2200")
    return found


def add_language(parser: ArgumentParser) -> None:
    parser.add_argument("--language", choices=LANGUAGES, default="en", help="of the table and the messages")


def shorten_help(parser: ArgumentParser, later: Collection[str]) -> None:
    """Hide the options named in `later` from `--help`, and add `--help-all` to show them."""
    hidden = {action: action.help for action in parser._actions if action.dest in later}

    class ShowAll(Action):
        def __call__(self, *_: Any, **__: Any) -> None:
            for action, text in hidden.items():
                action.help = text
            parser.print_help()
            parser.exit()

    for action in hidden:
        action.help = SUPPRESS
    parser.add_argument("--help-all", action=ShowAll, nargs=0, default=SUPPRESS, help="show the rarer options too")
