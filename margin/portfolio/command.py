"""What the commands that read a portfolio file have in common."""

import os
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Iterable
from datetime import date
from pathlib import Path

from margin.portfolio.columns import COLUMNS
from tabular.conventions import Conventions
from tabular.problems import BadFile
from tabular.reader import Table

BAD_INPUT = 2
_PROBLEMS_SHOWN = 200


def portfolio_parser(name: str, description: str) -> ArgumentParser:
    parser = ArgumentParser(prog=f"margindesk {name}", description=description)
    parser.add_argument("file", type=Path, metavar="FILE", help="a portfolio file: CSV or a workbook")
    parser.add_argument("--date", type=_day, required=True, metavar="D", help="the business day, as 2005-10-21")
    parser.add_argument("--json", action="store_true", help="print JSON, for a program, instead of a table")
    Conventions.add_arguments(parser)
    return parser


def run(options: Namespace, answer: Callable[[Table], Iterable[str]]) -> int:
    """Open the file, and print the pieces of text that `answer` makes of it. It calls `table.check()` first."""
    try:
        table = Table(options.file, COLUMNS, Conventions.from_options(vars(options)))
        pieces = answer(table)
        for note in table.notes:
            print(note, file=sys.stderr)
        _write(pieces)
    except BadFile as error:
        print(*error.problems[:_PROBLEMS_SHOWN], sep="\n", file=sys.stderr)
        if len(error.problems) > _PROBLEMS_SHOWN:
            print(f"... and {len(error.problems) - _PROBLEMS_SHOWN} more.", file=sys.stderr)
        return BAD_INPUT
    return 0


def _write(pieces: Iterable[str]) -> None:
    encoding = sys.stdout.encoding or "utf-8"
    try:
        for piece in pieces:
            sys.stdout.write(piece if piece.isascii() else piece.encode(encoding, "replace").decode(encoding))
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader has seen enough. Without this, Python complains again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _day(text: str) -> date:
    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a date like 2005-10-21") from None
    if not 1900 <= day.year <= 2200:
        raise ArgumentTypeError(f"{text!r} is not between the years 1900 and 2200")
    return day
