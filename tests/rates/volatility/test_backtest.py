from datetime import date
from decimal import Decimal

import pytest

from rates.volatility import backtest, phlx
from rates.volatility.floating import Floating
from rates.volatility.history import History, NoRateError
from rates.volatility.life import walk


@pytest.mark.parametrize(("jumps", "share", "exceeded"), [(2, "3.33", False), (3, "5.00", False), (4, "6.67", True)])
def test_the_summary_of_annex_3(path, jumps, share, exceeded):
    prices = path([3 if day % 10 == 5 and day < 10 * jumps else 0 for day in range(59)])
    history = History.of("USD", prices.closes)
    summary = backtest.summarize(history, backtest.period(history, date.min, date.max), [Decimal("2.9")] * 60)
    assert (summary.trading_days, summary.share, summary.exceeded) == (60, Decimal(share), exceeded)
    assert summary.offside_dates == prices.days[6 : 10 * jumps : 10]


def test_a_period_with_a_defect_or_no_close_is_refused(path):
    prices = path([0, 0, 100, 0])
    history = History.of("USD", prices.closes)
    with pytest.raises(NoRateError, match="jumps"):
        backtest.period(history, date.min, date.max)
    with pytest.raises(NoRateError, match="no close"):
        backtest.period(history, date(2010, 1, 1), date.max)


def test_coverage_average_and_changes(path):
    # 2.25 for 11 days, then 3.75 for 20 and 2.75 for 9, as in the floating rate's own tests.
    prices = path([*path.swings(270), 3, -0.5, *path.swings(28)])
    history = History.of("USD", prices.closes)
    result = backtest.measure(history, range(250, 301), walk(history, Floating()))
    assert (result.days, result.violations, result.changes) == (40, 1, 2)
    assert (result.coverage, result.average_rate) == (Decimal("97.50"), Decimal("3.11"))


@pytest.mark.parametrize(("jumps", "expected"), [(3, "0.00"), (4, "2.01")])
def test_phlx_covers_all_but_one_move_in_forty(path, jumps, expected):
    # The three years hold 775 five-day moves, so 19 may be left uncovered; each jump is in five.
    prices = path([2.005 if day % 100 == 50 and day < 100 * jumps else 0 for day in range(800)])
    history = History.of("USD", prices.closes)
    assert phlx.quarterly_rate(history, date(2007, 1, 1)) == Decimal(expected)
    assert phlx.quarterly_rate(history, date(2006, 10, 1)) is None
