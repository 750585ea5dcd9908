"""The least trade in each position that would meet a margin call, found by asking the engine."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from math import ceil
from typing import Any, NamedTuple

from margin.rules.account import Account, Position
from margin.rules.instruments import Commitment
from margin.rules.results import Result
from margin.rules.storage import leg_to_json
from margin.runs import methods
from margin.runs.models import AccountResult

MOST_POSITIONS = 20
_STEPS = 8  # sizes tried at once in one position


class Trade(NamedTuple):
    position: Position
    size: Decimal  # to sell of a long position, or to buy back of a short one


class Trades(NamedTuple):
    found: list[Trade]
    tried: int
    held: int


@dataclass
class _Search:
    """Closing `low` of a position is not enough, and nothing above `high` needs trying."""

    place: int
    size: Decimal
    proceeds: Decimal  # of closing all of it
    low: int
    high: int
    least: int | None = None

    def sizes(self) -> list[int]:
        span = self.high - self.low
        return sorted({self.low + ceil(Decimal(span * step) / _STEPS) for step in range(1, _STEPS + 1)} - {self.low})

    def narrow(self, sizes: list[int], results: Sequence[Result]) -> None:
        """Keep the step before the first size that is enough or, if none is, the steps around the best.

        Closing one leg of an offset may help at first and then harm, so the whole position is not always the best.
        """
        is_last = self.high - self.low <= _STEPS
        left = [Decimal("Infinity") if each.deficiency is None else each.deficiency for each in results]
        best = left.index(min(left))
        self.low = sizes[best - 1] if best else self.low
        if left[best]:
            self.high = sizes[min(best + 1, len(sizes) - 1)]
        else:
            self.high = self.least = sizes[best]
        if is_last:
            self.low = self.high


def least_trades(result: AccountResult) -> Trades | None:
    """Return, for each position in which one trade is enough, the least. It is made at the result's own prices.

    Returns None if the stored inputs no longer give the stored deficiency, since no answer could then be trusted.
    """
    content, account, rulebook = result.explanation.content, result.explanation.inputs(), result.run.rules()

    def compute(accounts: Sequence[Account]) -> list[Result]:
        return [outcome.result for outcome in methods.compute(accounts, content["settings"], rulebook, result.date)]

    held = _heaviest_first(account, content["lines"])
    places = held[:MOST_POSITIONS]
    sizes = [abs(account.positions[place].quantity) for place in places]
    now, *without = compute([account, *map(lambda place, size: _closing(account, place, size), places, sizes)])
    if now.equity is None or now.deficiency != result.deficiency:
        return None
    # A trade at the market's price leaves equity as it is, which gives its proceeds for any kind of instrument.
    searches = [
        _Search(place, size, now.equity - other.equity, 0, ceil(size))
        for place, size, other in zip(places, sizes, without, strict=True)
        if other.equity is not None
    ]
    _search(account, searches, compute)
    found = [
        Trade(account.positions[each.place], min(Decimal(each.least), each.size)) for each in searches if each.least
    ]
    return Trades(found, len(places), len(held))


def _search(account: Account, searches: list[_Search], compute: Callable[[Sequence[Account]], list[Result]]) -> None:
    while going := [(each, each.sizes()) for each in searches if each.low < each.high]:
        tries = [(each, min(Decimal(size), each.size)) for each, sizes in going for size in sizes]
        accounts = [_closing(account, each.place, size, each.proceeds * size / each.size) for each, size in tries]
        results = iter(compute(accounts))
        for each, sizes in going:
            each.narrow(sizes, [next(results) for _ in sizes])


def _closing(account: Account, place: int, size: Decimal, proceeds: Decimal = Decimal(0)) -> Account:
    position = account.positions[place]
    left = position.quantity - size.copy_sign(position.quantity)
    kept = (replace(position, quantity=left),) if left else ()
    positions = (*account.positions[:place], *kept, *account.positions[place + 1 :])
    return replace(account, positions=positions, cash=account.cash + proceeds)


def _heaviest_first(account: Account, lines: list[dict[str, Any]]) -> list[int]:
    """Return the places of the positions that can be traded, by the margin of the lines that they are in."""

    def name(leg: dict[str, Any]) -> tuple[object, ...]:
        return tuple(leg.get(key) for key in ("kind", "underlying", "strike", "expiry"))

    weights: defaultdict[object, Decimal] = defaultdict(Decimal)
    for line in lines:
        for leg in line["legs"]:
            weights[name(leg)] += Decimal(line["requirement"])
    held = {
        place: weights[name(leg_to_json(position))]
        for place, position in enumerate(account.positions)
        if position.quantity and not isinstance(position.instrument, Commitment)
    }
    return sorted(held, key=lambda place: -held[place])
