import math
import random
import statistics
from decimal import Decimal
from fractions import Fraction

import pytest

from rates.volatility.history import History
from rates.volatility.interval import Intervals
from rates.volatility.moves import Moves


class GivenChanges(Moves):
    def __init__(self, changes):
        super().__init__(len(changes) + 1)
        self.changes = changes

    def between(self, start, end):
        return self.changes[start].as_integer_ratio()


def textbook(changes):
    return 3 * math.sqrt(2) * max(statistics.stdev(changes[-days:]) for days in (20, 90, 260))


@pytest.mark.parametrize("stormy", [range(150), range(220, 270), range(285, 300)])
def test_each_window_can_be_the_largest(path, stormy):
    draw = random.Random(1)
    changes = [round(draw.gauss(0, 1.2 if day in stormy else 0.2), 4) for day in range(300)]
    intervals = Intervals(History.of("USD", path(changes).closes).moves)
    for index in (260, 281, 300):
        expected = textbook(changes[:index])
        assert float(intervals.unrounded(index)) == pytest.approx(expected, abs=1e-8)
        assert intervals.rounded(index) == Decimal(math.ceil(expected * 4)) / 4


@pytest.mark.parametrize(
    ("nudge", "expected"), [(0, "1.00"), (Fraction(1, 10**40), "1.25"), (-Fraction(1, 10**40), "1.00")]
)
def test_an_interval_on_a_quarter_point_is_not_raised(nudge, expected):
    # The last 20 changes sum to 0 and their squares to 38 a², so the variance is 2 a² and the interval is 6 a.
    a = Fraction(1, 600) + nudge
    changes = [Fraction(0)] * 254 + [3 * a, -3 * a, 3 * a, -3 * a, a, -a]
    assert Intervals(GivenChanges(changes)).rounded(260) == Decimal(expected)


def test_tracking_error_is_the_interval_of_the_difference(path):
    draw = random.Random(2)
    index = [round(draw.gauss(0, 1), 4) for _ in range(260)]
    errors = [round(draw.gauss(0, 0.3), 4) for _ in range(260)]
    units = path([one + error for one, error in zip(index, errors, strict=True)], start="50")
    pair = History.tracking(History.of("TX60", path(index, start="500").closes), History.of("XIU", units.closes))
    assert float(Intervals(pair.moves).unrounded(260)) == pytest.approx(textbook(errors), abs=1e-8)


def test_a_day_missing_from_one_series_makes_no_tracking_error(path):
    index = path(path.swings(262, 2), start="500")
    units = {day: price / 10 for day, price in index.closes.items() if day != index.days[250]}
    pair = History.tracking(History.of("TX60", index.closes), History.of("XIU", units))
    assert Intervals(pair.moves).rounded(261) == 0
