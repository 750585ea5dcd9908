"""Every pairing tried, at the amounts of `oracle.py`."""

from dataclasses import replace
from fractions import Fraction as F
from functools import cache
from itertools import combinations, combinations_with_replacement
from math import floor, gcd, lcm
from operator import sub

from margin.rules.instruments import Basket, Commitment, Future, FutureOption, Holding, Option, Warrant
from tests.margin.rules.debt import brute_force as by_value
from tests.margin.rules.oracle import BOOKS, American, Ciro, Leg, plus

_ORDER = ["+c", "-c", "+p", "-p", "+C", "-C", "+P", "-P", "+w", "+a", "-a", "+f", "-f", "+k"]
_LETTERS = {Holding: "a", Basket: "a", Future: "f", Warrant: "w", Commitment: "k"}


def net_legs(account, book):
    net = {}
    for position in account.positions:
        net[position.instrument] = net.get(position.instrument, 0) + F(position.quantity)
    legs = []
    for held, quantity in net.items():
        letter = held.right[0] if isinstance(held, Option | FutureOption) else _LETTERS[type(held)]
        letter = letter.upper() if isinstance(held, FutureOption) else letter
        leg = Leg("+-"[quantity < 0] + letter, held, F(getattr(held, "unit", 1)), book.rate(held.underlying))
        legs += [(leg, abs(quantity))] if quantity else []
    return sorted(legs, key=lambda entry: _ORDER.index(entry[0].code))


def totals(account, rulebook):
    """The least requirement, and the requirement with no offset at all."""
    book = BOOKS[rulebook](account.account_type == "client", account.gross_margin_exempt)
    legs = net_legs(account, book)
    apart = sum(book.alone(leg) * quantity for leg, quantity in legs)
    families = [[entry for entry in legs if entry[0].family == name] for name in {leg.family for leg, _ in legs}]
    return apart - sum(most_saved(list(offsets(family, book)), family, book) for family in families), apart


def offsets(legs, book):
    """What each offset takes of every leg, and what it saves."""
    everywhere = range(len(legs))
    fours = combinations_with_replacement(everywhere, 4) if isinstance(book, Ciro | American) else ()
    for places in (*combinations(everywhere, 2), *combinations(everywhere, 3), *fours):
        chosen = [legs[place][0] for place in places]
        if len(places) == 4 and any(leg.code[1] not in "cp" or leg.expiry != chosen[0].expiry for leg in chosen):
            continue
        lot = F(lcm(*(int(leg.size * 10) for leg in chosen)), 10)
        scaled = [replace(leg, units=leg.units * lot / leg.size) for leg in chosen]
        amount = book.offset(scaled)
        if amount is not None and (saving := sum(map(book.alone, scaled)) - plus(amount)) > 0:
            yield [int(places.count(place) * lot / legs[place][0].size) for place in everywhere], saving


def in_lots(offsets, capacities):
    """An offset is used as often as the others leave room for. Where that is always a multiple, it goes in lots."""
    for number, (takes, saving) in enumerate(offsets):
        others = [other for other, _ in offsets[:number] + offsets[number + 1 :]]
        steps = [(gcd(capacities[at], *(other[at] for other in others)), take) for at, take in enumerate(takes) if take]
        lot = 1 if any(step % take for step, take in steps) else gcd(*(step // take for step, take in steps)) or 1
        yield [take * lot for take in takes], saving * lot


def most_saved(offsets, legs, book):
    if matches := list(by_value.matches([leg for leg, _ in legs], book)):
        return by_value.most_saved(offsets, matches, legs)
    capacities = tuple(floor(quantity) for _, quantity in legs)
    offsets = list(in_lots(offsets, capacities))

    @cache
    def best(left):
        """The first leg that is left either serves in one more offset, or in no more."""
        first = next((place for place, count in enumerate(left) if count), None)
        if first is None:
            return 0
        outcomes = [best((0,) * (first + 1) + left[first + 1 :])]
        for takes, saving in offsets:
            if takes[first] and min(after := tuple(map(sub, left, takes))) >= 0:
                outcomes.append(saving + best(after))
        return max(outcomes)

    return best(capacities)
