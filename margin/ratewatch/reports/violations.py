"""The violation summary that annex 3 of the 2005 circular shows."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from margin.ratewatch.reports.period import quoted_between
from rates.history.timeline import Timeline
from rates.models import Underlying
from rates.volatility import backtest
from rates.volatility.history import NoRateError
from tabular.wording import Message


@dataclass(frozen=True)
class ViolationRow:
    subject: Underlying
    rate: Decimal | None = None
    summary: backtest.Summary | None = None
    problem: Message | None = None
    threshold: Decimal = backtest.VIOLATION_THRESHOLD

    @property
    def series(self) -> str:
        return self.subject.symbol


def violation_summary(first: date, last: date, rulebook: str, *, daily_rates: bool = False) -> list[ViolationRow]:
    """Return each series' offside days, judged as the annex does at the last day's rate, or with `daily_rates` at each
    day's.
    """
    return [_row(each, first, last, rulebook, daily_rates) for each in quoted_between(first, last)]


def _row(underlying: Underlying, first: date, last: date, rulebook: str, daily_rates: bool) -> ViolationRow:
    timeline = Timeline(underlying)
    history = timeline.history(first, last)
    try:
        closes = backtest.period(history, first, last)
    except NoRateError as error:
        return ViolationRow(underlying, problem=error.message)
    rates = timeline.in_force(rulebook, history.days)
    judged = rates if daily_rates else rates[-1:] * len(rates)
    if unrated := [day for day, rate in zip(history.days, judged, strict=True) if rate is None]:
        problem = Message("{name} had no rate on {day}.", name=underlying.symbol, day=unrated[-1])
        return ViolationRow(underlying, rates[-1], problem=problem)
    return ViolationRow(underlying, rates[-1], backtest.summarize(history, closes, judged))
