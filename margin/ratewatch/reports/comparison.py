"""The methods side by side, as the 2006 circular compares them at 31 October 2005."""

from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from margin.ratewatch.reports.period import quoted_between
from rates.history.series import Methods, history_of
from rates.models import Underlying
from rates.volatility import backtest, phlx
from rates.volatility.backtest import Performance
from rates.volatility.history import NoRateError
from rates.volatility.interval import CLOSES_NEEDED, Intervals
from rates.volatility.life import walk
from tabular.wording import N_, Message

METHODS = {"offside": N_("Offside days"), "floating": N_("Floating rate"), "phlx": N_("PHLX")}
DAYS_COMPARED = 260
_BEFORE, _AFTER = "bourse-2005", "bourse-2006"


@dataclass(frozen=True)
class ComparisonRow:
    """One series' results under each method. A method that gave no rate in the period has none."""

    subject: Underlying
    interval: Decimal | None = None
    results: dict[str, Performance | None] = field(default_factory=lambda: dict.fromkeys(METHODS))
    problem: Message | None = None

    @property
    def series(self) -> str:
        return self.subject.symbol


def compare_methods(first: date, last: date, *, floors: bool = True) -> list[ComparisonRow]:
    """Compare the methods over a period. Without `floors`, the floating rate is the bare one, as in the circular."""
    return [_row(each, first, last, floors) for each in quoted_between(first, last)]


def totals(rows: list[ComparisonRow]) -> dict[str, Performance | None]:
    """Total each method over the series that have a result by every method in use, so that the averages compare."""
    used = [method for method in METHODS if any(row.results[method] for row in rows)]
    common = [row for row in rows if all(row.results[method] for method in used)]
    return {method: backtest.combine([each for row in common if (each := row.results[method])]) for method in METHODS}


def _row(underlying: Underlying, first: date, last: date, floors: bool) -> ComparisonRow:
    history, methods = history_of(underlying, last=last), Methods(underlying)
    try:
        closes = backtest.period(history, first, last)
    except NoRateError as error:
        return ComparisonRow(underlying, problem=error.message)
    since = history.days[0]
    steps = {
        # Offside days start from a group's rate, which only a currency has.
        "offside": walk(history, methods.method(_BEFORE), methods.floors(_BEFORE, since))
        if underlying.is_currency
        else [],
        "floating": walk(history, methods.method(_AFTER), methods.floors(_AFTER, since) if floors else ()),
        "phlx": phlx.quarterly_steps(history),
    }
    interval = None
    with suppress(NoRateError):
        interval = Intervals(history.moves).unrounded(history.last_index(last, CLOSES_NEEDED))
    return ComparisonRow(
        underlying, interval, {name: backtest.measure(history, closes, steps[name]) for name in METHODS}
    )
