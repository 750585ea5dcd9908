"""`margindesk volatility`: one series' margin interval and offside days on a date."""

import json
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from rates.sources.files import read_closes
from rates.sources.headings import symbol_of
from rates.sources.prices import PriceFile
from rates.volatility import offside, phlx
from rates.volatility.history import History, NoRateError
from rates.volatility.interval import CLOSES_NEEDED, Intervals
from tabular.columns import PerCent
from tabular.conventions import Conventions
from tabular.notation import Notation
from tabular.problems import BadFile, BadValue, Problem
from tabular.terminal.grid import grid
from tabular.terminal.language import Language
from tabular.terminal.options import FILE_OPTIONS, shorten_help
from tabular.terminal.standalone import Console, add_common_arguments
from tabular.wording import Message, Percent, Value


def main(arguments: list[str]) -> int:
    options = _parser().parse_args(arguments)
    console = Console(options)
    return console.answer(lambda: [_answer(options, console), "\n"])


def _answer(options: Namespace, console: Console) -> str:
    names = [symbol_of(name) for name in (options.series, options.against) if name]
    with console.progress.stage(console.language.gettext("Reading the file")):
        files = {name: read_closes(options.file, Conventions.from_options(vars(options)), only=name) for name in names}
    for prices in files.values():
        prices.check()
    try:
        histories = [History.of(name, files[name].closes(name), confirmed=options.confirm) for name in names]
        figures = _figures(
            History.tracking(*histories) if options.against else histories[0], options.date, options.rate
        )
    except NoRateError as error:
        raise BadFile([_located(error, files)]) from None
    notes = dict.fromkeys(note for prices in files.values() for note in prices.notes)
    defects = (defect for history in histories for defect in history.defects.values())
    console.tell(Message("Note: {note}", note=note) for note in notes)
    console.tell(Message("Note, outside the closes used: {note}", note=defect.message) for defect in defects)
    return json.dumps(figures, indent=2) if options.json else _table(figures, console.language)


def _parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="margindesk volatility",
        usage="%(prog)s FILE --series USD --date D --rate 1%% [options]",
        description="The margin interval (article 9001) and offside days (article 7210) of a series, "
        "from its closes up to and including a date.",
    )
    parser.add_argument(
        "file", metavar="FILE", help="closes from the Bank of Canada, FRED or the ECB, or a plain table"
    )
    parser.add_argument("--series", required=True, help="a currency code or a column's header, such as USD")
    parser.add_argument("--date", required=True, type=_date, help="such as 2005-10-31")
    parser.add_argument("--rate", required=True, type=_rate, help="at which to count offside days, such as 1%%")
    parser.add_argument("--against", metavar="SERIES", help="measure the tracking error against this other series")
    parser.add_argument(
        "--confirm",
        action="append",
        default=[],
        type=_date,
        metavar="DATE",
        help="the jump or gap that ends on this date is real (may be repeated)",
    )
    add_common_arguments(parser)
    shorten_help(parser, [*FILE_OPTIONS, "confirm"])
    return parser


def _date(text: str) -> date:
    try:
        return Notation().read_date(text)
    except BadValue as error:
        raise ArgumentTypeError(f"{text!r} is not a date like 2005-10-31") from error


def _rate(text: str) -> Decimal:
    try:
        return PerCent(positive=True, maximum=100, places=4).read(text.strip(), Notation(), "rate")
    except BadValue as error:
        raise ArgumentTypeError(str(error.cause)) from error


def _figures(history: History, day: date, rate: Decimal) -> dict[str, Any]:
    last = history.last_index(day, CLOSES_NEEDED)
    intervals, offside_days = Intervals(history.moves), offside.OffsideDays(history.moves)
    found = offside_days.among(last - offside.WINDOW + 1, [rate] * offside.WINDOW)
    quarterly = phlx.quarterly_rate(history, phlx.quarter_start(day))
    return {
        "series": history.name,
        "date": day.isoformat(),
        "last_close": history.days[last].isoformat(),
        "deviations": {str(days): _four_places(value) for days, value in intervals.deviations(last).items()},
        "interval": _four_places(intervals.unrounded(last)),
        "rounded_interval": _percent(intervals.rounded(last)),
        "rate": _percent(rate),
        "offside_days": len(found),
        "offside_dates": [history.days[index].isoformat() for index in found],
        "surcharged_rate": _percent(offside_days.surcharged(last, rate)),
        "phlx_rate": None if quarterly is None else _percent(quarterly),
    }


def _four_places(value: Decimal) -> str:
    return f"{value.quantize(Decimal('0.0001'), ROUND_HALF_UP):f}"


def _percent(value: Decimal) -> str:
    return f"{value:.2f}" if value == round(value, 2) else f"{value.normalize():f}"


def _table(figures: dict[str, Any], language: Language) -> str:
    def percent(key: str) -> Percent:
        return Percent(figures[key])

    rows: list[tuple[Message, Value]] = [
        *(
            (Message("Standard deviation, {days} days", days=days), Percent(value))
            for days, value in figures["deviations"].items()
        ),
        (Message("Margin interval"), percent("interval")),
        (Message("Rounded up to a quarter point"), percent("rounded_interval")),
        (
            Message("Offside days at {rate}", rate=percent("rate")),
            Message("{count} of {total}", count=figures["offside_days"], total=offside.WINDOW),
        ),
        (Message("Rate with any surcharge"), percent("surcharged_rate")),
        (Message("PHLX rate of the quarter"), percent("phlx_rate") if figures["phlx_rate"] else "—"),
    ]
    cells = [[language.worded(label), language.worded(Message("{text}", text=value))] for label, value in rows]
    title = Message("{series} at the close of {day}", series=figures["series"], day=figures["last_close"])
    return "\n  ".join([language.worded(title), *grid(cells, "<>", (30, 10))])


def _located(error: NoRateError, files: dict[str, PriceFile]) -> Problem:
    if error.defect and error.defect.name in files:
        close = files[error.defect.name].series[error.defect.name][error.defect.day]
        return Problem(close.row, close.column, error.message)
    return Problem(None, None, error.message)
