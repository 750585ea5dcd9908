"""The least term risk, against a search that shares nothing with the solver."""

import random
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import combinations, product

import pytest

from margin.rules.account import Account, AccountType, Position
from margin.rules.instruments import AssetClass, Holding, Underlying
from margin.rules.rulebook import Rulebook
from margin.rules.unhedged import PARAMETERS, assess

DAY = date(2005, 10, 21)
TWO_YEARS = 730
BOOK = Rulebook("test", "", {parameter.name: parameter for parameter in PARAMETERS})
# Paragraph 2 B): the yearly rate, its maximum and the cap on a match, in per cent.
GROUPS = {1: (1, 4, 5), 2: (3, 7, 10), 3: (5, 10, 20), 4: (Fraction(25, 2), 25, 50)}


def term_risk(items, group):
    currency = Underlying("XXX", AssetClass.CURRENCY, Decimal(1), Decimal(0), group=group)
    positions = [Position(Holding(currency, DAY + timedelta(days)), Decimal(amount)) for amount, days in items]
    lines = assess(Account("F", AccountType.FIRM, tuple(positions)), BOOK, DAY, own_rate=None).lines()
    return Fraction(sum(line.requirement for line in lines if line.rule != "currency_spot"))


class Search:
    """The total is convex and piecewise linear in the matched amounts, so it is least where its planes cross."""

    def __init__(self, items, group):
        yearly, maximum, self.cap = (Fraction(percent, 100) for percent in GROUPS[group])
        self.items = items
        self.rates = [min(yearly * days / 365, maximum) if days > 3 else 0 for _, days in items]
        self.near = [i for i, (_, days) in enumerate(items) if days <= TWO_YEARS]
        self.far = [i for i, (_, days) in enumerate(items) if days > TWO_YEARS]
        opposite = [(i, j) for i, j in product(self.near, self.far) if items[i][0] * items[j][0] < 0]
        # Each pair says how much of the near item goes with one unit of the far one.
        self.pairs = [{i: 1, j: 1} for i, j in opposite] + [
            {i: min(Fraction(-items[i][0], items[j][0]), self.rates[j] / self.rates[i]), j: 1}
            for i, j in opposite
            if items[j][1] - items[i][1] <= 180 and abs(items[i][0]) > abs(items[j][0])
        ]

    def left(self, matched):
        taken = list(zip(self.pairs, matched, strict=True))
        return [abs(amount) - sum(x * pair.get(i, 0) for pair, x in taken) for i, (amount, _) in enumerate(self.items)]

    def sides(self, matched, places):
        left = self.left(matched)
        return [sum(left[i] * self.rates[i] for i in places if self.items[i][0] * sign > 0) for sign in (1, -1)]

    def total(self, matched):
        assets, liabilities = self.sides(matched, self.near)
        total = abs(assets - liabilities) + max(self.sides(matched, self.far))
        for pair, amount in zip(self.pairs, matched, strict=True):
            i, j = pair
            near, far = pair[i] * self.rates[i], self.rates[j]
            close = self.items[j][1] - self.items[i][1] <= 180
            total += amount * (far - near if close else min(near + far, self.cap))
        return total

    def planes(self, matched):
        balances = [self.sides(matched, places) for places in (self.near, self.far)]
        return [*matched, *self.left(matched), *(assets - liabilities for assets, liabilities in balances)]

    def least(self):
        size = len(self.pairs)
        origin = self.planes([0] * size)
        steps = [self.planes([int(i == j) for j in range(size)]) for i in range(size)]
        planes = [[Fraction(step[k] - start) for step in steps] + [-start] for k, start in enumerate(origin)]
        corners = (crossing(chosen) for chosen in combinations(planes, size))
        return min(self.total(x) for x in corners if x is not None and min([*x, *self.left(x)]) >= 0)


def crossing(planes):
    rows = [list(plane) for plane in planes]
    for column in range(len(rows)):
        place = next((place for place in range(column, len(rows)) if rows[place][column]), None)
        if place is None:
            return None
        pivot = [value / rows[place][column] for value in rows[place]]
        rows[place] = rows[column]
        rows = [[value - row[column] * by for value, by in zip(row, pivot, strict=True)] for row in rows]
        rows[column] = pivot
    return [row[-1] for row in rows]


def random_book(chance):
    def item(terms):
        amount = chance.choice(
            [1_000_000, chance.randint(1, 5_000_000), chance.randint(1, 10 ** chance.randint(1, 12))]
        )
        return chance.choice([1, -1]) * amount, chance.randint(*chance.choice(terms))

    near = [item([(0, 730), (500, 730), (640, 730)]) for _ in range(chance.randint(1, 3))]
    return near + [item([(731, 830), (731, 1000), (731, 2200)]) for _ in range(chance.randint(1, 3))]


@pytest.mark.parametrize("group", GROUPS)
def test_no_other_matching_costs_less(group):
    chance = random.Random(group)
    searches = [Search(random_book(chance), group) for _ in range(60)]
    helped = 0
    for search in (search for search in searches if len(search.pairs) <= 4):
        least = search.least()
        assert abs(term_risk(search.items, group) - least) < Fraction(1, 10**11), search.items
        helped += least < search.total([0] * len(search.pairs))
    assert helped > 10


def test_an_item_is_matched_only_as_far_as_it_helps():
    # Group 1, in units of $100: unmatched, |700 − 400| + max(800, 1000 × 0.2) = 1,100. Matching a share x of the
    # near asset with the far liability costs 100 x and saves 700 x until the near items are level, at x = 3/7,
    # and 800 x until the far ones are, at x = 3/4. Between the two the total neither falls nor rises: 500.
    items = [(3_650_000, 700), (-3_650_000, 400), (-3_650_000, 800), (730_000, 1000)]
    assert term_risk(items, 1) == 50_000


@pytest.mark.parametrize(
    ("near", "far", "net"),
    [(2, 1, 60_000), (1, 2, 90_000), (11, 10, 30_000), (8, 7, 0), (10**5, 1, 6_999_920_000)],
)
@pytest.mark.parametrize("sign", [1, -1])
def test_close_items_of_unequal_size_bear_the_net_of_their_term_risks(near, far, net, sign):
    # In group 1, $3,650,000 bears $70,000 at 700 days and $80,000 at 800.
    assert term_risk([(sign * near * 3_650_000, 700), (-sign * far * 3_650_000, 800)], 1) == net


def test_the_order_of_the_rows_changes_nothing():
    chance = random.Random(7)
    items = [(chance.randint(-(10**8), 10**8), chance.randint(0, 1600)) for _ in range(200)]
    assert term_risk(items, 1) == term_risk(items[::-1], 1)
