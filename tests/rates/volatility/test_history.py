from datetime import date, timedelta
from decimal import Decimal

import pytest

from rates.volatility.history import History, NoRateError, weekdays_between

MONDAY = date(2015, 1, 12)


def flaws(before, after, days=1, **options):
    closes = {MONDAY: Decimal(before), MONDAY + timedelta(days=days): Decimal(after)}
    return [defect.flaw for defect in History.of("X", closes, **options).defects.values()]


@pytest.mark.parametrize(
    ("before", "after", "expected"),
    [
        ("1.1755", "1.3333", []),  # the franc on 15 January 2015
        ("0.0767", "0.1005", []),  # the lira on 21 December 2021
        ("0.9950", "1.0150", []),
        ("1.1800", "0.8450", ["inverted"]),
        ("1.0400", "0.9650", ["inverted"]),
        ("0.0101", "98.500", ["inverted"]),
        ("1.1800", "118.00", ["jump"]),
        ("1.1800", "0", ["not_positive"]),
        ("1.1800", "-64", ["not_positive"]),
    ],
)
def test_real_moves_pass_and_slips_do_not(before, after, expected):
    assert flaws(before, after) == expected


def test_a_share_cannot_be_inverted_but_can_split():
    assert flaws("1.10", "0.91", invertible=False) == []
    assert flaws("50", "25.4", invertible=False) == ["jump"]


def test_a_gap_is_a_whole_week_of_weekdays():
    assert flaws("1.2", "1.2", days=7) == []
    assert flaws("1.2", "1.2", days=8) == ["gap"]


def test_a_confirmed_move_is_real():
    assert flaws("1.18", "0.845", confirmed={MONDAY + timedelta(days=1)}) == []


def test_weekdays_between_any_two_days():
    for start in range(7):
        for length in range(1, 20):
            days = [MONDAY + timedelta(days=start + offset) for offset in range(length + 1)]
            assert weekdays_between(days[0], days[-1]) == sum(day.weekday() < 5 for day in days[1:-1])


def test_only_a_defect_inside_the_window_refuses(path):
    prices = path(path.swings(100))
    prices.closes[prices.days[30]] = Decimal(0)
    history = History.of("USD", prices.closes)
    assert history.last_index(prices.days[29], 20) == 29
    assert history.days[history.last_index(prices.days[50], 20)] == prices.days[50]
    for day in (30, 31, 49):
        with pytest.raises(NoRateError, match="2004-02-16 is 0"):
            history.last_index(prices.days[day], 20)


def test_a_short_or_stale_history_is_refused(path):
    prices = path(path.swings(24))
    history = History.of("USD", prices.closes)
    assert history.last_index(prices.days[-1] + timedelta(days=3), 25) == 24
    with pytest.raises(NoRateError, match="needs 26 closes, and there are 25"):
        history.last_index(prices.days[-1], 26)
    with pytest.raises(NoRateError, match="last close is on 2004-02-06"):
        history.last_index(prices.days[-1] + timedelta(days=7), 25)


def test_a_pair_has_the_defects_of_both_series(path):
    index, units = path(path.swings(40), start="500"), path(path.swings(40), start="50")
    units.closes.update({day: units.closes[day] / 4 for day in units.days[30:]})
    pair = History.tracking(History.of("TX60", index.closes), History.of("XIU", units.closes))
    with pytest.raises(NoRateError, match="XIU jumps"):
        pair.last_index(index.days[-1], 20)
