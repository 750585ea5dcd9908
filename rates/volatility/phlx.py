"""The Philadelphia exchange's quarterly rate, which the desk shows for comparison."""

from bisect import bisect_left
from contextlib import suppress
from datetime import date
from decimal import ROUND_CEILING, Decimal
from math import ceil

from rates.volatility.history import GAP_WEEKDAYS, History, NoRateError, weekdays_between
from rates.volatility.life import ONE_DAY, Decision, Reason, Step
from rates.volatility.moves import to_percent

SPAN = 5
YEARS = 3
COVERAGE = Decimal("0.975")


def quarter_start(day: date) -> date:
    return date(day.year, day.month - (day.month - 1) % 3, 1)


def quarterly_rate(history: History, quarter: date) -> Decimal | None:
    """The least rate, to 0.01, that covers 97.5 % of the five-day moves in the three years before `quarter`."""
    if not history.days or quarter.year <= YEARS:
        return None
    since = quarter.replace(year=quarter.year - YEARS)
    first, end = bisect_left(history.days, since), bisect_left(history.days, quarter)
    if end - first <= SPAN or weekdays_between(since - ONE_DAY, history.days[first]) >= GAP_WEEKDAYS:
        return None
    with suppress(NoRateError):
        history.last_index(quarter - ONE_DAY, end - first)
        sizes = sorted(history.moves.sizes(SPAN)[first + SPAN : end])
        return to_percent(sizes[ceil(COVERAGE * len(sizes)) - 1]).quantize(Decimal("0.01"), ROUND_CEILING)
    return None


def quarterly_steps(history: History) -> list[Step]:
    quarters = sorted({quarter_start(day) for day in history.days})
    return [Step(quarter, None, Decision(Reason.RESET, quarterly_rate(history, quarter))) for quarter in quarters]
