"""Seeded random accounts, under every rulebook, against the independent brute force in `oracle.py`."""

import re
from collections import Counter
from dataclasses import replace
from decimal import Decimal as D
from fractions import Fraction
from functools import cache
from math import floor
from random import Random

import pytest

from margin.rules import reference
from margin.rules.account import Account, Position
from margin.rules.engine import calculate
from margin.rules.instruments import Clearing, Holding, Right, Style
from margin.rules.rulebooks import RULEBOOKS
from margin.rules.terms import TERMS, fill
from tests.margin.rules import oracle
from tests.margin.rules.book import (
    CLIENT,
    DAY,
    DECEMBER,
    FIRM,
    MARCH,
    NOVEMBER,
    SEPTEMBER,
    SXO,
    USD,
    XIU,
    XYZ,
    future,
    hold,
    option,
    warrant,
)

ACCOUNTS = 200
# An underlying, the step between its strikes, and how many contracts match one of the others in its family.
MARKETS = {
    "currency": [(replace(USD, price=D("1.1987"), margin_rate=D("0.023")), 2, 1)],
    "equity": [(replace(XYZ, price=D("50.37")), 5, 1)],
    "index": [(SXO, 20, 1), (SXO, 20, 1), (replace(XIU, price=D("60.11")), 2, 10)],
}

pytestmark = pytest.mark.parametrize("rulebook", RULEBOOKS)


# Four-leg shapes, which chance alone seldom builds: the quantity, the right and the strike in steps from the money.
C, P = Right.CALL, Right.PUT
SHAPES = [
    [(1, C, -1), (-2, C, 0), (1, C, 1)],
    [(1, P, -2), (-2, P, 0), (1, P, 2)],
    [(1, C, -2), (-1, C, -1), (-1, C, 1), (1, C, 2)],
    [(1, P, -2), (-1, P, -1), (-1, P, 0), (1, P, 1)],
    [(1, P, -1), (-1, P, 0), (-1, C, 0), (1, C, 1)],
    [(1, P, -2), (-1, P, -1), (-1, C, 1), (1, C, 2)],
    [(1, C, -1), (-1, P, -1), (1, P, 1), (-1, C, 1)],
]


def random_options(random, market, expiries, private):
    if random.random() < 0.25:
        sign = random.choice([1, 1, 2, -1])
        for quantity, right, steps in random.choice(SHAPES):
            yield random_option(random, market[0], sign * quantity, right, steps, expiries[0], private=False)
    for _ in range(random.randint(1, 5)):
        quantity, right, steps = random.choice([-3, -2, -1, 1, 2, 3]), random.choice([C, P]), random.randint(-2, 2)
        yield random_option(random, random.choice(market), quantity, right, steps, random.choice(expiries), private)


def random_option(random, product, quantity, right, steps, expiry, private):
    underlying, step, lot = product
    spot = underlying.price * (100 if underlying.symbol == "USD" else 1)
    strike = (round(spot / step) + steps) * step
    # The price depends on the series alone, and may be a little under its intrinsic value.
    time_value = D(Random(f"{underlying.symbol}{right}{strike}{expiry}").randint(-5, 60)) * step / 100
    price = max(max(spot - strike if right is Right.CALL else strike - spot, 0) + time_value, D("0.01"))
    terms = {}
    if private and random.random() < 0.4:
        terms = {"clearing": Clearing.OVER_THE_COUNTER, "style": random.choice(list(Style))}
    if lot == 1 and random.random() < 0.1:
        terms["unit"] = 20_000 if underlying.symbol == "USD" else 150
    return option(right, quantity * lot, underlying, strike, price, expiry, **terms)


def random_others(random, market, expiries):
    for underlying, _, lot in dict.fromkeys(market):
        size = (10_000 if underlying.symbol == "USD" else 100) * lot
        if random.random() < 0.4:
            yield hold(size * random.choice([-2.5, -1, 1, 1.5, 2]), underlying)
    underlying = market[0][0]
    for expiry in dict.fromkeys(expiries) if underlying.symbol != "USD" else ():
        if random.random() < 0.2:
            margin = underlying.price * 7
            yield future(random.choice([-2, -1, 1, 2]), underlying, underlying.price + 1, margin, expiry, spread=90)
    if underlying.symbol == "XYZ" and random.random() < 0.25:
        yield warrant(random.choice([100, 250]), 48, 4, random.choice([MARCH, SEPTEMBER]))


@cache
def book_and_results(rulebook):
    random, accounts = Random(f"margin desk {rulebook}"), []
    markets = [market for name, market in MARKETS.items() if (name, rulebook) != ("currency", "bourse-2004")]
    for number in range(ACCOUNTS):
        expiries = random.choices([NOVEMBER, DECEMBER, MARCH, SEPTEMBER], k=random.randint(1, 2))
        private, positions = rulebook != "us" and random.random() < 0.2, []
        for market in random.sample(markets, random.choice([1, 1, 1, 2])):
            positions += random_options(random, market, expiries, private)
            positions += random_others(random, market, expiries)
        accounts.append(Account(f"A{number}", random.choice([CLIENT, FIRM]), tuple(positions)))
    return accounts, calculate(accounts, RULEBOOKS[rulebook], DAY)


def cents(amount):
    return D(floor(amount * 100 + Fraction(1, 2))) / 100


def test_the_requirement_is_the_least_over_every_pairing(rulebook):
    offset = 0
    for account, result in zip(*book_and_results(rulebook), strict=True):
        least, apart = oracle.totals(account, rulebook)
        assert result.requirement == cents(least) <= cents(apart), account.name
        offset += least < apart
    assert offset > ACCOUNTS / 3


def test_neither_the_order_of_rows_nor_other_accounts_change_a_line(rulebook):
    accounts, results = book_and_results(rulebook)
    random = Random(7)
    places = random.sample(range(ACCOUNTS), ACCOUNTS // 2)
    shuffled = []
    for account in (accounts[place] for place in places):
        halves = [Position(each.instrument, part) for each in account.positions for part in (each.quantity - 1, D(1))]
        rows = [*account.positions] if any(isinstance(each.instrument, Holding) for each in halves) else halves
        shuffled.append(replace(account, positions=tuple(random.sample(rows, len(rows)))))
    again = calculate(shuffled, RULEBOOKS[rulebook], DAY)
    assert [result.to_json() for result in again] == [results[place].to_json() for place in places]


def test_each_contract_serves_once(rulebook):
    for account, result in zip(*book_and_results(rulebook), strict=True):
        left = Counter()
        for position in account.positions:
            left[position.instrument] += position.quantity
        for line in result.lines:
            for leg in () if line.currency else line.legs:
                assert leg.quantity * left[leg.instrument] > 0
                left[leg.instrument] -= leg.quantity
        spot = [line for line in result.lines if line.rule == "currency_spot"]
        unpaired = {held: abs(quantity) for held, quantity in left.items() if quantity}
        assert list(unpaired.values()) == [line.quantity for line in spot if line.quantity]


def test_lines_add_up_to_the_total(rulebook):
    for result in book_and_results(rulebook)[1]:
        assert sum(line.requirement for line in result.lines) == result.requirement
        assert all(line.requirement >= 0 for line in result.lines)


def worked_out(formula, terms):
    """What a reader gets by following a stored formula."""
    text = fill(formula, lambda code: f"terms['{code}']").replace("−", "-").replace("×", "*")
    functions = {"pick": lambda test, then, otherwise: then if test else otherwise}
    return eval(re.sub(r"\bif\(", "pick(", text), {"terms": terms, **functions})


def test_each_lines_own_arithmetic_gives_its_amounts(rulebook):
    for line in (line.to_json() for result in book_and_results(rulebook)[1] for line in result.lines):
        terms = {code: D(value) for code, value in line["terms"].items()}
        stated = worked_out(line["formula"], terms)
        assert abs(stated - D(line["stated"])) < D("0.01")
        assert abs(worked_out(line["requirement_formula"], terms | {"stated": stated}) - D(line["requirement"])) < D(
            "0.01"
        )
        assert terms.keys() <= TERMS.keys()
        assert reference.find(RULEBOOKS[rulebook], line["article"], line["rule"]).formula == line["formula"]
