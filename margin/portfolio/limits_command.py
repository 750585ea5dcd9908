"""`margindesk limits`: each holder's positions against the limits and thresholds of Rule Six."""

import json
from argparse import Namespace
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from margin.portfolio.command import market_of, notes_of, portfolio_parser, reading
from margin.portfolio.limits import Portfolio, Position
from margin.rules.limits.schedule import report_due
from margin.rules.limits.standing import tidy
from rates.calendar.days import OutsideCalendar, exchange_calendar
from tabular.problems import BadFile, quoted
from tabular.terminal.grid import grid
from tabular.terminal.language import Language
from tabular.terminal.options import FILE_OPTIONS, shorten_help
from tabular.terminal.standalone import Console, add_common_arguments
from tabular.wording import N_, Message

_FIGURES = {
    "contracts": N_("Contracts"),
    "counted": N_("Counted"),
    "allowed": N_("Allowed"),
    "covered": N_("Covered"),
    "uncovered": N_("Uncovered"),
}
_SIDES = {"bullish": N_("bullish"), "bearish": N_("bearish")}
_STATUSES = {"breach": N_("BREACH"), "reportable": N_("reportable")}


def main(arguments: Sequence[str]) -> int:
    parser = portfolio_parser("limits", "Each holder's contracts by side of the market (articles 6651 and 6654).")
    add_common_arguments(parser)
    shorten_help(parser, FILE_OPTIONS)
    options = parser.parse_args(arguments)
    if options.date:
        try:
            report_due(options.date, exchange_calendar())
        except OutsideCalendar as error:
            parser.error(str(error))
    console = Console(options)
    return console.answer(lambda: _answer(options, console))


def _answer(options: Namespace, console: Console) -> Iterable[str]:
    with reading(options, console) as table:
        options.date, market = market_of(options, table)
        portfolio = Portfolio(table, options.date, market)
    try:
        due = report_due(options.date, exchange_calendar())
    except OutsideCalendar as error:
        raise BadFile.because(error.message) from None
    with console.progress.stage(console.language.gettext("Counting contracts")):
        rows = _rows(portfolio.positions())
    table.check()
    told = [*portfolio.notes, *notes_of(portfolio.reader, market)]
    console.tell(told)
    if options.json:
        notes = list(map(str, told))
        answer = {"date": str(options.date), "due": str(due), "positions": rows, "notes": notes}
        # A count is a JSON number. Six decimals at most, so a float writes it exactly.
        return [json.dumps(answer, default=lambda count: float(count) if count % 1 else int(count)), "\n"]
    return (f"{line}\n" for line in _lines(rows, options.date, due, console.language))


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


def _lines(rows: Sequence[dict[str, Any]], day: date, due: date, language: Language) -> Iterator[str]:
    _ = language.gettext
    yield language.worded(Message("Positions of {day}. That week's report is due on {due}.", day=day, due=due))
    yield ""
    if not rows:
        yield _("No holder has contracts.")
        return
    table = [[_("Position holder"), _("Underlying"), _("Side"), *map(_, _FIGURES.values()), _("Status")]]
    for row in rows:
        names = (str(quoted(row[key])) for key in ("holder", "underlying"))
        figures = (language.figure(f"{Decimal(row[key]):,f}") for key in _FIGURES)
        status = ", ".join(_(word) for key, word in _STATUSES.items() if row[key])
        table.append([*names, _(_SIDES[row["side"]]), *figures, status])
    yield from grid(table, f"<<<{'>' * len(_FIGURES)}<")
