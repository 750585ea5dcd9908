"""What the commands that read a portfolio file have in common."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from margin.portfolio.columns import COLUMNS
from tabular.conventions import Conventions
from tabular.reader import Table
from tabular.terminal.options import read_day
from tabular.terminal.standalone import Console


def portfolio_parser(name: str, description: str) -> ArgumentParser:
    parser = ArgumentParser(f"margindesk {name}", "%(prog)s FILE --date D [options]", description)
    parser.add_argument("file", type=Path, metavar="FILE", help="a portfolio file: CSV or a workbook")
    parser.add_argument("--date", type=read_day, required=True, metavar="D", help="the business day, as 2005-10-21")
    return parser


@contextmanager
def reading(options: Namespace, console: Console) -> Iterator[Table]:
    """The file, whose rows are counted while the block reads them."""
    with console.progress.stage(console.language.gettext("Reading the file")):
        table = Table(options.file, COLUMNS, Conventions.from_options(vars(options)))
        table.watch = console.progress.counting
        yield table
