"""What the commands that read a portfolio file have in common."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path

from margin.portfolio.columns import COLUMNS
from margin.portfolio.market_files import MarketFiles
from margin.portfolio.rows import Reader, stated_day
from margin.portfolio.table import PortfolioTable
from tabular.conventions import Conventions
from tabular.problems import BadFile
from tabular.reader import Table
from tabular.terminal.options import read_day
from tabular.terminal.standalone import Console
from tabular.wording import Message


def portfolio_parser(name: str, description: str) -> ArgumentParser:
    parser = ArgumentParser(f"margindesk {name}", "%(prog)s FILE [options]", description)
    parser.add_argument("file", type=Path, metavar="FILE", help="positions: CSV, Excel, or a broker's export")
    parser.add_argument("--date", type=read_day, metavar="D", help="as 2005-10-21, unless the file states its day")
    parser.add_argument(
        "--market",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="prices, rates and facts for rows that lack them (may be repeated)",
    )
    Conventions.add_defaults_argument(parser)
    return parser


@contextmanager
def reading(options: Namespace, console: Console) -> Iterator[Table]:
    """The file, whose rows are counted while the block reads them."""
    with console.progress.stage(console.language.gettext("Reading the file")):
        table = PortfolioTable(options.file, COLUMNS, Conventions.from_options(vars(options)))
        table.watch = console.progress.counting
        yield table


def market_of(options: Namespace, table: Table) -> tuple[date, MarketFiles]:
    """Return the business day, and what the market files give for it. Raises `BadFile`."""
    stated = stated_day(table)
    day = options.date or stated
    if day is None:
        raise BadFile.because(Message("The file does not state its day. Give the date (--date)."))
    market = MarketFiles(day, [(path.name, path) for path in options.market], Conventions.from_options(vars(options)))
    if stated and stated != day:
        market.notes.insert(0, Message("The file is of {stated}, and is computed as of {day}.", stated=stated, day=day))
    elif not options.date and "date" in table.header.found:
        market.notes.insert(0, Message("The day is the file's own: {day}.", day=day))
    return day, market


def notes_of(reader: Reader, market: MarketFiles) -> list[Message]:
    """Return all that was assumed or left out, with what needs a second look last."""
    return [*market.notes, *reader.table.notes, *reader.assumptions.notes, *reader.assumptions.cautions]
