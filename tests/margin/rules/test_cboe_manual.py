"""The worked examples of Cboe's Margin Manual (November 2021), by page, under `us`.

Each gives the initial margin before any sale's proceeds are applied. Our requirement is that amount less the proceeds,
because equity already bears what is owed on the short positions.
"""

from datetime import date
from decimal import Decimal as D

import pytest

from margin.rules.instruments import AssetClass, Holding, Underlying
from tests.margin.rules.book import CLIENT, DECEMBER, MARCH, call, hold, number, put, required

DISTANT = date(2007, 4, 20)


def share(price, leverage=1):
    return Underlying("XYZ", AssetClass.EQUITY, number(price), D("0.50"), leverage=number(leverage))


def index(price):
    return Underlying("IDX", AssetClass.INDEX, number(price))


def fund(price, leverage=1):
    """A fund that follows a broad index."""
    return Underlying("ETF", AssetClass.INDEX_UNIT, number(price), index="IDX", leverage=number(leverage))


def legs(underlying, *written):
    """Each leg is its quantity, `call` or `put`, its strike, its price, and perhaps its expiry."""
    return [right(quantity, underlying, *terms) for quantity, right, *terms in written]


EXAMPLES = [
    (23, legs(share(128.5), (1, call, 125, 5)), "500"),
    (23, legs(index(433.35), (1, put, 430, 5.5)), "550"),
    (24, legs(share(78), (1, call, 80, 12, DISTANT)), "900"),
    (24, legs(index(1290), (1, call, 1325, 16.8, DISTANT)), "1260"),
    (24, legs(index(43.34), (1, put, 42.5, 2, DISTANT)), "150"),
    (28, legs(share(95), (-1, put, 80, 2)), "1000"),
    (28, legs(share(19.5), (-1, put, 20, 1.5)), "540"),
    (29, legs(share(970, 2), (-1, put, 725, 3)), "14800"),
    (29, legs(share(390.7, 3), (-1, put, 400, 15.5)), "24992"),
    (30, legs(index(445.35), (-1, put, 410, 0.1)), "4110"),
    (30, legs(index(433.35), (-1, put, 430, 7.8)), "6945.25"),
    (30, legs(index(43.34), (-1, put, 45, 2.85)), "935.10"),
    (30, legs(fund(460, 1.5), (-1, put, 390, 4)), "6250"),
    (32, legs(share(128.5), (-1, call, 120, 8.4)), "3410"),
    (32, legs(share(26.38), (-1, call, 30, 0.05)), "268.80"),
    (32, legs(share(815.5, 2), (-1, call, 810, 10.1)), "33630"),
    (32, legs(share(1050.3, 1.5), (-1, call, 1250, 2)), "15954.50"),
    (32, legs(index(433.35), (-1, call, 430, 8.7)), "7370.25"),
    (32, legs(index(43.34), (-1, call, 45, 1.35)), "619.10"),
    (32, legs(fund(378.5), (-1, call, 370, 12.85)), "6962.50"),
    (32, legs(fund(410, 1.5), (-1, call, 450, 3)), "6450"),
    (39, legs(share(255), (1, put, 250, 3), (-1, put, 240, 0.95)), "300"),
    (39, legs(index(433.35), (1, put, 425, 6.4), (-1, put, 430, 7.8)), "1140"),
    (39, legs(index(43.34), (1, put, 42.5, 2, DISTANT), (-1, put, 45, 2.9, DISTANT)), "450"),
    (39, legs(index(433.4), (1, put, 430, 7.9), (-1, put, 425, 20, DISTANT)), "8451"),
    (42, legs(share(128.5), (1, call, 125, 3.8), (-1, call, 120, 8.4)), "880"),
    (42, legs(share(75), (1, call, 70, 5, DECEMBER), (-1, call, 70, 8, MARCH)), "2800"),
    (42, legs(index(433.35), (1, call, 425, 13.1, DECEMBER), (-1, call, 430, 12.2, MARCH)), "9030.25"),
    (42, [call(10, index(433.4), 450, 13.5, DISTANT, unit=10), call(-1, index(433.4), 450, 0.25)], "1350"),
    (45, legs(share(92.63), (-1, call, 90, 7), (-1, put, 90, 3.7)), "2922.60"),
    (45, legs(index(433.35), (-1, put, 435, 7.2), (-1, call, 435, 5.5)), "7770.25"),
    (45, legs(index(43.34), (-1, put, 45, 2.85), (-1, call, 45, 1.35)), "1070.10"),
    (47, [hold(-100, share(255)), put(-1, share(255), 250, 3)], "38250"),
    (47, [hold(100, share(92.38)), call(-1, share(92.38), 90, 7)], "4619"),
    (49, legs(share(50), (1, call, 40, 15.4), (-1, call, 50, 7.2), (1, put, 50, 1.75), (-1, put, 40, 0.4)), "1715"),
    (49, legs(share(66), (-1, call, 50, 17.3), (1, call, 60, 8.4), (-1, put, 60, 1.25), (1, put, 50, 0.3)), "1870"),
    (52, legs(share(550), (1, put, 540, 5.6), (-2, put, 550, 7.2), (1, put, 555, 9.8)), "2040"),
    (52, legs(share(550), (1, call, 545, 12.4), (-2, call, 550, 8.8), (1, call, 565, 2)), "2440"),
    (
        54,
        legs(share(1160), (1, put, 1050, 47.1), (-1, put, 1075, 55.7), (-1, put, 1100, 66.3), (1, put, 1125, 85.4)),
        "13250",
    ),
    (
        54,
        legs(share(26.75), (1, call, 22.5, 0.45), (-1, call, 25, 0.75), (-1, call, 30, 2.75), (1, call, 32.5, 4.3)),
        "475",
    ),
    (56, legs(share(26.75), (1, put, 16, 0.1), (-1, put, 20, 0.2), (-1, call, 20, 7), (1, call, 24, 4)), "810"),
    (
        57,
        legs(share(1060), (1, put, 1000, 32), (-1, put, 1025, 35.1), (-1, call, 1150, 9.4), (1, call, 1175, 6.3)),
        "6330",
    ),
    (59, [hold(100, share(115)), *legs(share(115), (-1, call, 110, 6.5), (1, put, 110, 1.35))], "5885"),
]


def proceeds(position):
    held = position.instrument
    return -position.quantity * (held.underlying.price if isinstance(held, Holding) else held.price * held.unit)


@pytest.mark.parametrize(
    ("positions", "published"), [pytest.param(*example, id=f"from page {page}") for page, *example in EXAMPLES]
)
def test_the_requirement_is_the_published_margin_less_the_proceeds(positions, published):
    applied = sum(proceeds(position) for position in positions if position.quantity < 0)
    assert required(CLIENT, *positions, rulebook="us") == D(published) - applied


def test_an_inverse_fund_needs_as_much_as_one_that_is_not():
    """20 % × 2 of 5,000, with the call at the money."""
    assert required(CLIENT, call(-1, share(50, -2), 50, 1), rulebook="us") == 2000


def test_a_covered_put_in_the_money_adds_that_amount():
    """2,500 on the short sale + 500 in the money − 600 of premium."""
    assert required(CLIENT, hold(-100, share(50)), put(-1, share(50), 55, 6), rulebook="us") == 2400


def test_spreads_of_two_expiries_are_margined_apart():
    """Each side may lose its 200, less its credit of 100."""
    puts = legs(share(50), (1, put, 43, 0.5), (-1, put, 45, 1.5))
    calls = legs(share(50), (-1, call, 55, 1.5, MARCH), (1, call, 57, 0.5, MARCH))
    assert required(CLIENT, *puts, *calls, rulebook="us") == 200
