"""`margindesk calculate`: the requirement of each account in a portfolio file."""

import gc
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence

from margin.portfolio.accounts import Portfolio
from margin.portfolio.command import portfolio_parser, run
from margin.portfolio.json_report import as_json
from margin.portfolio.table_report import as_table
from margin.risk import command as methods
from margin.rules.engine import calculate
from margin.rules.gaps import NO_GROUP, NO_RATE
from margin.rules.results import Result
from margin.rules.rulebooks import DEFAULT_RULEBOOK, RULEBOOKS
from tabular.reader import Table


def main(arguments: Sequence[str]) -> int:
    parser = portfolio_parser("calculate", "The least margin or capital that the rules allow for each account.")
    parser.add_argument("--rulebook", choices=list(RULEBOOKS), default=DEFAULT_RULEBOOK)
    parser.add_argument("--explain", action="store_true", help="show each line's arithmetic in the table")
    methods.add_arguments(parser)
    options = parser.parse_args(arguments)
    # A large file makes millions of objects and no cycles: looking for some would take a third of the time.
    gc.disable()
    try:
        return run(options, lambda table: _answer(table, options))
    finally:
        gc.enable()


def _answer(table: Table, options: Namespace) -> Iterator[str]:
    rulebook, portfolio = RULEBOOKS[options.rulebook], Portfolio(table, options.date)
    table.check()
    results = methods.under_method(calculate(portfolio.accounts, rulebook, options.date), options.date, vars(options))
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
        print(f"Incomplete, and so given no figure: {len(incomplete)} of {len(results)} accounts.", file=sys.stderr)
    if options.json:
        return as_json(results, rulebook, options.date)
    return as_table(results, rulebook, options.date, explain=options.explain)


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
