"""`margindesk calculate`: the requirement of each account in a portfolio file."""

from argparse import Namespace
from collections.abc import Iterator, Sequence

from margin.portfolio.accounts import Portfolio
from margin.portfolio.command import portfolio_parser, reading
from margin.portfolio.json_report import as_json
from margin.portfolio.table_report import as_table
from margin.risk import command as methods
from margin.rules.account import Account
from margin.rules.engine import calculate
from margin.rules.gaps import NO_GROUP, NO_RATE
from margin.rules.results import Result
from margin.rules.rulebooks import DEFAULT_RULEBOOK, RULEBOOKS
from tabular.batches import batches
from tabular.memory import collector_paused
from tabular.terminal.options import FILE_OPTIONS, shorten_help
from tabular.terminal.standalone import Console, add_common_arguments
from tabular.wording import Message

_ACCOUNTS_A_STEP = 2000


def main(arguments: Sequence[str]) -> int:
    parser = portfolio_parser("calculate", "The least margin or capital that the rules allow for each account.")
    parser.add_argument("--explain", action="store_true", help="show each line's arithmetic in the table")
    parser.add_argument(
        "--rulebook",
        choices=list(RULEBOOKS),
        default=DEFAULT_RULEBOOK,
        metavar="NAME",
        help="one of %(choices)s (default: %(default)s)",
    )
    methods.add_arguments(parser)
    add_common_arguments(parser)
    shorten_help(parser, [*FILE_OPTIONS, "assumptions"])
    options = parser.parse_args(arguments)
    console = Console(options)
    with collector_paused():
        return console.answer(lambda: _answer(options, console))


def _answer(options: Namespace, console: Console) -> Iterator[str]:
    with reading(options, console) as table:
        portfolio = Portfolio(table, options.date)
    table.check()
    results = _results(portfolio.accounts, options, console)
    incomplete = [result for result in results if result.gaps]
    for result in incomplete:
        _refuse_missing_cells(result, portfolio)
    table.check()
    if len(incomplete) == len(results):  # no figure at all is no answer
        for result in incomplete:
            for gap in result.gaps:
                table.refuse(*portfolio.place_of(result.account, gap), gap)
        table.check()
    if incomplete:
        counts = {"count": len(incomplete), "total": len(results)}
        console.tell([Message("Incomplete, and so given no figure: {count} of {total} accounts.", **counts)])
    console.tell(table.notes)
    rulebook = RULEBOOKS[options.rulebook]
    if options.json:
        return as_json(results, rulebook, options.date)
    pieces = as_table(results, rulebook, options.date, explain=options.explain, language=console.language)
    return console.written(pieces, len(results))


def _results(accounts: Sequence[Account], options: Namespace, console: Console) -> list[Result]:
    """In steps if someone is watching. No account's figure depends on another account."""
    progress = console.progress
    results: list[Result] = []
    with progress.stage(console.language.gettext("Computing accounts"), len(accounts)):
        for step in batches(accounts, _ACCOUNTS_A_STEP) if progress.is_shown else [accounts]:
            by_strategy = calculate(step, RULEBOOKS[options.rulebook], options.date)
            results += methods.under_method(by_strategy, options.date, vars(options))
            progress.reach(len(results))
    return results


def _refuse_missing_cells(result: Result, portfolio: Portfolio) -> None:
    """Which rates and groups are needed depends on the rulebook, so only the engine can tell that one is lacking."""
    lacking = {(gap.template, gap.values["name"]): gap for gap in result.gaps if gap.template in (NO_RATE, NO_GROUP)}
    for row in portfolio.rows[result.account.name]:
        for template, name, column in (
            (NO_RATE, row.description.underlying, "margin_rate"),
            (NO_RATE, row.values["currency"], "currency_margin_rate"),
            (NO_GROUP, row.description.underlying, "group"),
        ):
            if gap := lacking.pop((template, name), None):
                portfolio.table.refuse(row.number, column, gap)
