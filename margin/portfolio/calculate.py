"""`margindesk calculate`: the requirement of each account in a portfolio file."""

from argparse import Namespace
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from margin.portfolio import scan_options as methods
from margin.portfolio.accounts import Portfolio
from margin.portfolio.command import market_of, notes_of, portfolio_parser, reading
from margin.portfolio.guarantees import with_relief
from margin.portfolio.json_report import as_json
from margin.portfolio.spreadsheet import spreadsheet_path, write_spreadsheet
from margin.portfolio.table_report import as_table, as_totals
from margin.rules import documents
from margin.rules.account import Account, AccountType
from margin.rules.engine import calculate
from margin.rules.gaps import NO_GROUP, NO_RATE
from margin.rules.results import Result
from margin.rules.rulebooks import DEFAULT_RULEBOOK, RULEBOOKS
from tabular.batches import batches
from tabular.memory import collector_paused
from tabular.problems import BadFile, Problem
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
    parser.add_argument("--totals", action="store_true", help="each account's figures, without its lines")
    parser.add_argument("--output", type=spreadsheet_path, metavar="FILE", help="write a .csv or .xlsx file")
    parser.add_argument(
        "--skip-unusable", action="store_true", help="go on past a bad row: only its account is given no figure"
    )
    methods.add_arguments(parser)
    add_common_arguments(parser)
    shorten_help(parser, [*FILE_OPTIONS, "assumptions", "risk_file"])
    options = parser.parse_args(arguments)
    methods.check_arguments(parser, options)
    if options.output and options.output.resolve() in [path.resolve() for path in (options.file, *options.market)]:
        parser.error("--output would overwrite a file that is being read")
    console = Console(options)
    with collector_paused():
        return console.answer(lambda: _answer(options, console))


def _answer(options: Namespace, console: Console) -> Iterable[str]:
    with reading(options, console) as table:
        options.date, market = market_of(options, table)
        portfolio = Portfolio(table, options.date, market)
    set_aside = _set_aside(portfolio) if options.skip_unusable else {}
    table.check()
    if not portfolio.rows and not set_aside:
        raise BadFile.because(Message("The table has headers and no rows."))
    options.arrays = methods.read_arrays(options.risk_file)
    results = _results([each for each in portfolio.accounts if each.name not in set_aside], options, console)
    for result in results if not options.skip_unusable else ():
        if result.gaps:
            _refuse_missing_cells(result, portfolio)
    table.check()
    if not any(result.complete for result in results):  # no figure at all is no answer
        table.problems += [problem for problems in set_aside.values() for problem in problems]
        for result in results:
            for gap in result.gaps:
                table.refuse(*portfolio.place_of(result.account, gap), gap)
        table.check()
    results += _without_figures(portfolio, set_aside)
    results = with_relief(results, portfolio.guarantees, lambda accounts: _results(accounts, options, console))
    notes = notes_of(portfolio.reader, market)
    notes += filter(None, [documents.warning(RULEBOOKS[options.rulebook], options.date)])
    if incomplete := sum(not result.complete for result in results):
        counts = {"count": incomplete, "total": len(results)}
        console.tell([Message("Incomplete, and so given no figure: {count} of {total} accounts.", **counts)])
    console.tell(notes)
    return _report(results, notes, options, console)


def _report(results: list[Result], notes: list[Message], options: Namespace, console: Console) -> Iterable[str]:
    rulebook, day, language = RULEBOOKS[options.rulebook], options.date, console.language
    if options.output:
        write_spreadsheet(options.output, results, rulebook, day, language, totals=options.totals)
    if options.json:
        return as_json(results, rulebook, day, totals=options.totals, notes=notes)
    if options.output:
        return [language.worded(Message("Written to {path}.", path=str(options.output))), "\n"]
    if options.totals:
        return as_totals(results, rulebook, day, language)
    return console.written(as_table(results, rulebook, day, explain=options.explain, language=language), len(results))


def _set_aside(portfolio: Portfolio) -> dict[str, list[Problem]]:
    """Take from the table's problems, by account, those of a row whose account is known."""
    accounts = {row.number: name for name, rows in portfolio.rows.items() for row in rows}
    accounts |= portfolio.reader.accounts_refused
    table, set_aside = portfolio.table, defaultdict(list)
    for problem in table.problems:
        if problem.row in accounts:
            set_aside[accounts[problem.row or 0]].append(problem)
    table.problems[:] = [problem for problem in table.problems if problem.row not in accounts]
    return set_aside


def _without_figures(portfolio: Portfolio, set_aside: dict[str, list[Problem]]) -> Iterator[Result]:
    built = {account.name: account for account in portfolio.accounts}
    for name, problems in set_aside.items():
        account = built.get(name) or Account(name, AccountType.CLIENT)
        yield Result(account, None, None, None, tuple(problem.message for problem in problems))


def _results(accounts: Sequence[Account], options: Namespace, console: Console) -> list[Result]:
    """Compute the accounts, in steps if progress is shown. No account's figure depends on another account."""
    progress = console.progress
    results: list[Result] = []
    with progress.stage(console.language.gettext("Computing accounts"), len(accounts)):
        for step in batches(accounts, _ACCOUNTS_A_STEP) if progress.is_shown else [accounts]:
            by_strategy = calculate(step, RULEBOOKS[options.rulebook], options.date)
            results += methods.under_method(by_strategy, options.date, vars(options))
            progress.reach(len(results))
    return results


def _refuse_missing_cells(result: Result, portfolio: Portfolio) -> None:
    """Refuse the rows that lack a rate or a group. Only the engine can tell, since it depends on the rulebook."""
    lacking = {(gap.template, gap.values["name"]): gap for gap in result.gaps if gap.template in (NO_RATE, NO_GROUP)}
    for row in portfolio.rows[result.account.name]:
        for template, name, column in (
            (NO_RATE, row.description.underlying, "margin_rate"),
            (NO_RATE, row.values["currency"], "currency_margin_rate"),
            (NO_GROUP, row.description.underlying, "group"),
        ):
            if gap := lacking.pop((template, name), None):
                portfolio.table.refuse(row.number, column, gap)
