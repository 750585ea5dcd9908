"""Seeded random accounts, under every rulebook, against an independent brute force."""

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
from margin.rules.account import Position
from margin.rules.engine import calculate
from margin.rules.instruments import Holding
from margin.rules.rulebooks import RULEBOOKS
from margin.rules.terms import TERMS, fill
from tests.margin.rules import brute_force
from tests.margin.rules.book import (
    DAY,
)
from tests.margin.rules.seeded import common_accounts, rarer_accounts

ACCOUNTS, RARER = 320, 120
ROUNDING = D("0.00001")  # lines show bonds that offset by market value to six decimals

pytestmark = pytest.mark.parametrize("rulebook", RULEBOOKS)


@cache
def book_and_results(rulebook):
    accounts = [*common_accounts(rulebook, ACCOUNTS - RARER), *rarer_accounts(rulebook, RARER)]
    return accounts, calculate(accounts, RULEBOOKS[rulebook], DAY)


def cents(amount):
    return D(floor(amount * 100 + Fraction(1, 2))) / 100


def test_the_requirement_is_the_least_over_every_pairing(rulebook):
    offset = 0
    for account, result in zip(*book_and_results(rulebook), strict=True):
        least, apart = brute_force.totals(account, rulebook)
        assert result.requirement == cents(least) <= cents(apart), account.name
        offset += least < apart
    assert offset > ACCOUNTS / 3


def test_the_rarer_offsets_are_among_those_tried(rulebook):
    used = " ".join({line.rule for result in book_and_results(rulebook)[1] for line in result.lines})
    wanted = [".basket", ".other_basket"]
    if rulebook != "us":
        wanted += [
            ".canada_other_bands",
            ".other_bands",
            "commitment_short_call",
            "commitment_long_put",
            "future_call_spread",
        ]
    if rulebook.startswith("bourse"):
        wanted.append(".sponsored")
    assert [rule for rule in wanted if rule not in used] == []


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
        spared = {leg.instrument for line in result.lines if line.rule == "currency_cash" for leg in line.legs}
        unpaired = {
            held: abs(quantity) for held, quantity in left.items() if abs(quantity) > ROUNDING and held not in spared
        }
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
