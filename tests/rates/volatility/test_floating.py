"""Swings of 0.5 % give an interval of 0.5 × √(20/19) × 3√2 = 2.18, so a rate of 2.25."""

from datetime import date
from decimal import Decimal

from rates.volatility.floating import Floating
from rates.volatility.history import History
from rates.volatility.life import Floor, rates_in_force, walk


def life(prices, method=None, floors=()):
    """Each step as (number of its close, reason, rate), and the rate in force on every day."""
    steps = walk(History.of("USD", prices.closes), method or Floating(), floors)
    told = [
        (step.set_on and prices.days.index(step.set_on), step.decision.reason, _text(step.decision.rate))
        for step in steps
    ]
    return told, [_text(rate) for rate in rates_in_force(steps, prices.days)]


def _text(rate):
    return None if rate is None else f"{rate:.2f}"


def test_the_first_rate_needs_260_changes_and_applies_the_next_day(path):
    assert life(path(path.swings(259)))[0] == []
    steps, daily = life(path(path.swings(262)))
    assert steps == [(260, "first", "2.25")]
    assert daily == [None] * 261 + ["2.25"] * 2


def test_the_rate_waits_for_its_regular_reset(path):
    # Swings of 1 % give 4.35, but none is a violation.
    steps, daily = life(path(path.swings(260) + path.swings(122, 1)))
    assert steps == [(260, "first", "2.25"), (320, "reset", "4.50"), (380, "reset", "4.50")]
    assert daily[261:] == ["2.25"] * 60 + ["4.50"] * 62


def test_a_shorter_reset_period(path):
    steps, _ = life(path(path.swings(260) + path.swings(42, 1)), Floating(reset_periods=((date.min, 21),)))
    assert [close for close, _, _ in steps] == [260, 281, 302]


def test_a_violation_is_held_twenty_days_then_lowered(path):
    # With the 3 % day the 20-day variance is (19 × 0.25 + 9 − 2.5²/20) / 19 = 0.707: an interval of 3.57.
    # Once that day has left the 20, the 90-day variance is 0.351: 2.51.
    steps, daily = life(path([*path.swings(270), 3, -0.5, *path.swings(80)]))
    assert steps[1:] == [(271, "violation", "3.75"), (291, "lowered", "2.75"), (351, "reset", "2.75")]
    assert daily[261:] == ["2.25"] * 11 + ["3.75"] * 20 + ["2.75"] * 61


def test_a_hold_never_ends_in_a_rise(path):
    steps, daily = life(path([*path.swings(270), 3, -1, *path.swings(60, 1)]))
    assert steps[1:] == [(271, "violation", "3.75"), (291, "kept", "3.75"), (331, "reset", "4.50")]
    assert daily[272:] == ["3.75"] * 60 + ["4.50"]


def test_a_two_day_move_is_a_violation(path):
    steps, _ = life(path([*path.swings(270), -1.2, -1.2]))
    assert [step[:2] for step in steps[1:]] == [(272, "violation")]


def test_a_move_equal_to_the_rate_is_no_violation(path):
    for last, violations in (("1.278125", 0), ("1.278125000001", 1)):
        prices = path(path.swings(263))
        prices.closes.update(zip(prices.days[-3:], map(Decimal, ("1.25", "1.25", last)), strict=True))
        assert len(life(prices)[0]) == 1 + violations


def test_a_second_violation_starts_the_hold_again(path):
    steps, _ = life(path([*path.swings(270), 3, -0.5, *path.swings(8), -5, 0.5, *path.swings(20)]))
    assert [step[:2] for step in steps[1:]] == [(271, "violation"), (281, "violation"), (301, "lowered")]


def test_the_floor_is_the_rate_that_a_move_must_pass(path):
    steps, _ = life(path([*path.swings(270), 6, -0.5, 0.5, -7.5]), floors=[Floor(date.min, Decimal(7))])
    assert [step[:2] for step in steps] == [(260, "first"), (274, "violation")]
    assert steps[0][2] == "7.00"


def test_the_cushion_is_added_after_rounding(path):
    assert life(path(path.swings(260)), Floating(cushion=Decimal("0.5")))[0] == [(260, "first", "2.75")]


def test_a_change_of_group_applies_on_its_day(path):
    prices = path(path.swings(280))
    floors = [
        Floor(date.min, Decimal(7)),
        Floor(prices.days[265], Decimal(2)),
        Floor(prices.days[270], Decimal(25), fixed=True),
        Floor(prices.days[275], Decimal(7)),
    ]
    assert life(prices, floors=floors)[1][261:] == ["7.00"] * 4 + ["2.25"] * 5 + ["25.00"] * 5 + ["7.00"] * 6


def test_group_4_needs_no_history_and_ignores_moves(path):
    prices = path([*path.swings(270), -30])
    assert set(life(prices, floors=[Floor(date.min, Decimal(25), fixed=True)])[1]) == {"25.00"}


def test_leaving_group_4_without_a_history_leaves_no_rate(path):
    prices = path(path.swings(9))
    floors = [Floor(date.min, Decimal(25), fixed=True), Floor(prices.days[5], Decimal(7))]
    assert life(prices, floors=floors)[1] == ["25.00"] * 5 + [None] * 5


def test_a_defect_suspends_the_rate_until_it_leaves_the_window(path):
    prices = path(path.swings(540))
    prices.closes[prices.days[270]] = 1 / prices.closes[prices.days[270]]
    steps, daily = life(prices)
    assert steps == [(260, "first", "2.25"), (270, "suspended", None), (531, "first", "2.25")]
    assert daily[261:] == ["2.25"] * 9 + [None] * 262 + ["2.25"] * 9
