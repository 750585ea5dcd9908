"""Article 7210 3) B) and C): contracts between two foreign currencies, under the alternative method."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from margin.pairing import Problem, least_cost
from margin.rules.instruments import Forward
from margin.rules.results import ZERO, Line
from margin.rules.unhedged.general import NetPosition, total
from margin.rules.unhedged.items import Item, Quotes
from margin.rules.unhedged.term import Horizon
from margin.rules.unhedged.wording import line


def cross_lines(contracts: Sequence[Sequence[Item]], quotes: Quotes, horizon: Horizon) -> list[Line]:
    """Return the lines for contracts between two foreign currencies, each charged the greater margin of its two legs.

    Two forwards are treated as one contract wherever that lowers the total.
    """

    def charge(*joined: Sequence[Item], legs: Sequence[Item]) -> Line:
        if legs[0].currency == legs[1].currency:
            legs = [replace(legs[0], amount=legs[0].amount + legs[1].amount)]
        margins = [(total(NetPosition([leg], quotes, horizon).lines()) if leg.amount else ZERO, leg) for leg in legs]
        amount, greater = max(margins, key=lambda margin: margin[0])
        positions = [contract[0].position for contract in joined]
        return line(
            "currency_cross_forward" if isinstance(positions[0].instrument, Forward) else "currency_cross_future",
            greater.currency,
            abs(greater.amount),
            amount,
            positions,
            bought_margin=sum((margin for margin, leg in margins if leg.amount > 0), ZERO),
            sold_margin=sum((margin for margin, leg in margins if leg.amount < 0), ZERO),
        )

    alone = [charge(contract, legs=contract) for contract in contracts]
    pairs = [(i, j, charge(contracts[i], contracts[j], legs=legs)) for i, j, legs in _joinable(contracts)]
    if not pairs:
        return alone
    savings: list[Decimal] = [alone[i].requirement + alone[j].requirement - both.requirement for i, j, both in pairs]
    choice = least_cost([Problem([1] * len(contracts), [((i, 1), (j, 1)) for i, j, _ in pairs], savings)])[0]
    chosen = [pairs[offset] for offset, _ in choice.uses]
    used = {place for i, j, _ in chosen for place in (i, j)}
    return [each for place, each in enumerate(alone) if place not in used] + [both for _, _, both in chosen]


def _joinable(contracts: Sequence[Sequence[Item]]) -> Iterator[tuple[int, int, list[Item]]]:
    """Yield each pair of forwards that can be treated as one contract, with the two legs that then remain.

    They must settle on one date, with equal and opposite amounts of a common currency.
    """
    seen: dict[object, list[tuple[int, Item]]] = defaultdict(list)
    for place, (first, second) in enumerate(contracts):
        if isinstance(first.position.instrument, Forward):
            for common, other in ((first, second), (second, first)):
                for earlier, its_other in seen[common.currency, common.due, -common.amount]:
                    yield earlier, place, [its_other, other]
                seen[common.currency, common.due, common.amount].append((place, other))
