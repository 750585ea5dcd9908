from datetime import date
from decimal import Decimal
from fractions import Fraction

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from rates.volatility.history import History
from rates.volatility.life import Floor, rates_in_force, walk
from rates.volatility.offside import Offside, OffsideDays

GROUP_1 = [Floor(date.min, Decimal(1))]


def jumps(days, at):
    return [at.get(day, 0) for day in range(1, days + 1)]


def offside(prices):
    return OffsideDays(History.of("USD", prices.closes).moves)


def life(prices, floors=GROUP_1):
    steps = walk(History.of("USD", prices.closes), Offside(), floors)
    told = [(prices.days.index(step.set_on), step.decision.reason, step.decision.rate) for step in steps if step.set_on]
    return [(close, reason, float(rate)) for close, reason, rate in told], rates_in_force(steps, prices.days)


def test_one_jump_is_one_offside_day(path):
    assert offside(path(jumps(59, {30: 2}))).count(59, Decimal(1)) == 1


def test_a_drift_is_offside_within_four_days_but_not_five(path):
    assert offside(path(jumps(59, dict.fromkeys(range(30, 34), 0.26)))).count(59, Decimal(1)) == 1
    assert offside(path(jumps(59, dict.fromkeys(range(30, 40), 0.24)))).count(59, Decimal(1)) == 0


def test_a_move_from_before_the_window_does_not_count(path):
    days = offside(path(jumps(70, {10: 2})))
    assert [days.count(last, Decimal(1)) for last in (68, 69)] == [1, 0]


def test_three_offside_days_are_tolerated(path):
    assert offside(path(jumps(59, {10: 2, 20: 2, 30: 2}))).surcharged(59, Decimal(1)) == 1


def test_surcharge_hold_and_return_to_the_group_rate(path):
    steps, daily = life(path(jumps(150, {62: 1.95, 68: -1.75, 74: 1.45, 80: -1.15})))
    # 1.50 leaves two days. After the hold 1.20 leaves three, and 1.00 does once close 61 has left the window.
    assert steps == [(59, "first", 1), (80, "surcharge", 1.5), (110, "lowered", 1.2), (121, "lowered", 1)]
    assert daily == [None] * 60 + [1] * 21 + [Decimal("1.5")] * 30 + [Decimal("1.2")] * 11 + [1] * 29


def test_a_surcharge_during_a_hold_starts_it_again(path):
    steps, _ = life(path(jumps(125, {62: 1.95, 68: -1.75, 74: 1.45, 80: -1.15, 86: 2.45, 92: -2.25})))
    assert steps[1:] == [(80, "surcharge", 1.5), (92, "surcharge", 2), (122, "lowered", 1.5)]


def test_a_history_that_starts_volatile_starts_surcharged(path):
    assert life(path(jumps(59, {10: 1.95, 20: -1.75, 30: 1.45, 40: -1.15})))[0] == [(59, "surcharge", 1.5)]


def test_a_higher_group_rate_ends_a_surcharge(path):
    prices = path(jumps(90, {62: 1.95, 68: -1.75, 74: 1.45, 80: -1.15}))
    _, daily = life(prices, [*GROUP_1, Floor(prices.days[85], Decimal(3))])
    assert daily[81:] == [Decimal("1.5")] * 4 + [3] * 6


@settings(max_examples=40, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.integers(-15, 15), min_size=59, max_size=59), st.integers(5, 30))
def test_the_count_follows_the_article(path, tenths, rate):
    prices = path([Decimal(change) / 10 for change in tenths])
    closes, base, expected = [Fraction(price) for price in prices.prices], 0, 0
    for day, close in enumerate(closes):
        if any(abs(close / earlier - 1) * 1000 > rate for earlier in closes[max(base, day - 4) : day]):
            base, expected = day, expected + 1
    assert offside(prices).count(59, Decimal(rate) / 10) == expected
