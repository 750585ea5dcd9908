"""`margindesk limits`: each holder's positions against the limits and thresholds of Rule Six."""

import json
import sys
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from margin.limits.counting.schedule import report_due
from margin.limits.counting.standing import tidy
from margin.limits.portfolio import Portfolio, Position
from margin.portfolio.command import portfolio_parser, run
from rates.calendar.days import OutsideCalendar, exchange_calendar
from tabular.problems import quoted
from tabular.reader import Table

_TEXTS = ("holder", "underlying", "side")
_FIGURES = ("contracts", "counted", "allowed", "covered", "uncovered")


def main(arguments: Sequence[str]) -> int:
    parser = portfolio_parser("limits", "Each holder's contracts by side of the market (articles 6651 and 6654).")
    options = parser.parse_args(arguments)
    try:
        due = report_due(options.date, exchange_calendar())
    except OutsideCalendar as error:
        parser.error(str(error))
    return run(options, lambda table: _answer(table, options, due))


def _answer(table: Table, options: Namespace, due: date) -> Iterator[str]:
    portfolio = Portfolio(table, options.date)
    positions = portfolio.positions()
    table.check()
    notes = [str(note) for note in portfolio.notes]
    for note in notes:
        print(note, file=sys.stderr)
    rows = _rows(positions)
    if options.json:
        answer = {"date": str(options.date), "due": str(due), "positions": rows, "notes": notes}
        # A count is a JSON number. Six decimals at most, so a float writes it exactly.
        return iter([json.dumps(answer, default=lambda count: float(count) if count % 1 else int(count)), "\n"])
    return _lines(rows, options.date, due)


def _rows(positions: Sequence[Position]) -> list[dict[str, Any]]:
    classes = {(each.standing.option_class.underlying, each.standing.option_class.on_future) for each in positions}
    classes_on = Counter(symbol for symbol, _ in classes)
    rows = []
    for holder, standing in positions:
        option_class, tally = standing.option_class, standing.tally
        # Futures are a class apart from the options on the same underlying, so they need a name of their own.
        is_apart = option_class.on_future and classes_on[option_class.underlying] > 1
        rows.append(
            {
                "holder": holder,
                "underlying": f"{option_class.underlying} futures" if is_apart else option_class.underlying,
                "side": standing.side.value,
                "contracts": tally.contracts,
                "counted": standing.counted,
                "allowed": standing.allowed,
                "reportable": standing.reportable,
                "breach": standing.breach,
                "covered": tally.covered,
                "uncovered": tally.uncovered,
                "long": tally.long,
                "futures": tally.futures,
                "converted": tidy(tally.converted),
                "hedged": standing.hedged,
                "underlying_units": tidy(tally.underlying),
                "limit": option_class.limit.contracts,
                "limit_article": option_class.limit.article,
                "limit_assumed": option_class.limit.assumed,
                "threshold": option_class.threshold.contracts,
                "threshold_article": option_class.threshold.article,
            }
        )
    return rows


def _lines(rows: Sequence[dict[str, Any]], day: date, due: date) -> Iterator[str]:
    yield f"Positions of {day}. That week's report is due on {due}.\n\n"
    if not rows:
        yield "No holder has contracts.\n"
        return
    table = [[*(name.capitalize() for name in (*_TEXTS, *_FIGURES)), "Status"]]
    for row in rows:
        status = [word for word, holds in (("BREACH", row["breach"]), ("reportable", row["reportable"])) if holds]
        figures = (f"{Decimal(row[name]):,f}" for name in _FIGURES)
        table.append([*(str(quoted(row[name])) for name in _TEXTS), *figures, ", ".join(status)])
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    aligns = [*"<" * len(_TEXTS), *">" * len(_FIGURES), "<"]
    for line in table:
        cells = (f"{cell:{align}{width}}" for cell, align, width in zip(line, aligns, widths, strict=True))
        yield "  ".join(cells).rstrip() + "\n"
