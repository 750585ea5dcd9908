"""How a rate fared over a period: annex 3's violation summary, and the measures that compare methods."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from itertools import pairwise

from rates.volatility.history import History, NoRateError
from rates.volatility.life import Step, rates_in_force
from rates.volatility.moves import to_size
from rates.volatility.offside import TOLERATED, WINDOW, OffsideDays
from tabular.wording import Message

VIOLATION_THRESHOLD = Decimal(100 * TOLERATED) / WINDOW


@dataclass(frozen=True, slots=True)
class Summary:
    first: date
    last: date
    trading_days: int
    offside_dates: list[date]

    @property
    def offside_days(self) -> int:
        return len(self.offside_dates)

    @property
    def share(self) -> Decimal:
        return _hundredths(Decimal(100 * self.offside_days) / self.trading_days)

    @property
    def exceeded(self) -> bool:
        return 100 * self.offside_days > VIOLATION_THRESHOLD * self.trading_days


@dataclass(frozen=True, slots=True)
class Performance:
    """How a rate fared over the days that had one.

    A day is covered if neither its one- nor two-day move is above it.
    """

    days: int
    violations: int
    changes: int
    sum_of_rates: Decimal
    last_rate: Decimal | None

    @property
    def average_rate(self) -> Decimal:
        return _hundredths(self.sum_of_rates / self.days)

    @property
    def coverage(self) -> Decimal:
        return _hundredths(Decimal(100 * (self.days - self.violations)) / self.days)


def period(history: History, first: date, last: date) -> range:
    """The indexes of a period's closes. A period with no close, or with a defect, is refused."""
    closes = range(bisect_left(history.days, first), bisect_right(history.days, last))
    if not closes:
        raise NoRateError(
            Message("{name} has no close from {first} to {last}.", name=history.name, first=first, last=last)
        )
    history.last_index(history.days[closes[-1]], len(closes))
    return closes


def summarize(history: History, closes: range, rates: list[Decimal | None]) -> Summary:
    """Find the offside days among these closes. `rates` has the rate at which to judge each close."""
    offside = OffsideDays(history.moves).among(closes.start, rates)
    days = history.days
    return Summary(days[closes[0]], days[closes[-1]], len(closes), [days[index] for index in offside])


def measure(history: History, closes: range, steps: Sequence[Step]) -> Performance | None:
    # The eve of the period is looked up too, so that a change on its first day counts.
    start = max(closes.start - 1, 0)
    rates = rates_in_force(steps, history.days[start : closes.stop])
    rated = [(index, rate) for index in closes if (rate := rates[index - start]) is not None]
    if not rated:
        return None
    sizes = history.moves.tested_sizes()
    return Performance(
        days=len(rated),
        violations=sum(sizes[index] > to_size(rate) for index, rate in rated),
        changes=sum(None not in pair and pair[0] != pair[1] for pair in pairwise(rates)),
        sum_of_rates=sum((rate for _, rate in rated), Decimal(0)),
        last_rate=rates[-1],
    )


def combine(results: Sequence[Performance]) -> Performance | None:
    if not results:
        return None
    return Performance(
        days=sum(each.days for each in results),
        violations=sum(each.violations for each in results),
        changes=sum(each.changes for each in results),
        sum_of_rates=sum((each.sum_of_rates for each in results), Decimal(0)),
        last_rate=None,
    )


def _hundredths(value: Decimal) -> Decimal:
    return value.quantize(Decimal("0.01"), ROUND_HALF_UP)
