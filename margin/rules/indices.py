"""The tests of an index and of a qualifying basket: article 9001, and CIRO's sections 5130 and 5360."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import ROUND_DOWN, Decimal

from margin.rules.instruments import Member
from margin.rules.rule import Numbers
from tabular.wording import Message, Money, Percent

ZERO = Decimal(0)


@dataclass(frozen=True, slots=True)
class Constituent:
    symbol: str
    weight: Decimal  # a fraction of the index
    capitalization: Decimal  # in Canadian dollars


def index_limits(rulebook: Numbers, *, sector: bool) -> tuple[Decimal, Decimal]:
    """Return the fewest members of an index, and the greatest weight of one. CIRO asks more of a broad index."""
    prefix = "" if sector or rulebook.get("broad_index_least_members") is None else "broad_"
    return rulebook[f"{prefix}index_least_members"], rulebook[f"{prefix}index_greatest_weight"]


def index_faults(
    constituents: Sequence[Constituent],
    rulebook: Numbers,
    *,
    foreign: bool = False,
    recognized_exchange: bool = False,
    sector: bool = False,
) -> list[Message]:
    """Return the reasons why these shares are not an index. There are none if they are."""
    faults = []
    fewest, limit = index_limits(rulebook, sector=sector)
    if len(constituents) < (least := int(fewest)):
        faults.append(Message("It has {count} members, fewer than {least}.", count=len(constituents), least=least))
    faults += [
        Message("{name} weighs more than {limit} of the index.", name=member.symbol, limit=_percent(limit))
        for member in constituents
        if member.weight > limit
    ]
    average = rulebook["index_least_capitalization"]
    if sum(member.capitalization for member in constituents) < average * len(constituents):
        faults.append(Message("Its members' average capitalization is under {least}.", least=Money(average)))
    if foreign and not recognized_exchange:
        faults.append(Message("A foreign index must be listed and traded on a recognized exchange."))
    if (
        faults
        and not sector
        and not index_faults(
            constituents, rulebook, foreign=foreign, recognized_exchange=recognized_exchange, sector=True
        )
    ):
        faults.append(Message("It passes the tests of a sector index: mark it as one."))
    return faults


def cumulative_weight(members: Sequence[Member]) -> Decimal:
    return sum((min(member.basket_weight, member.index_weight) for member in members), ZERO)


def least_weight(members: Sequence[Member], rulebook: Numbers) -> Decimal:
    """Return the cumulative weight that a basket needs to qualify. A larger index needs less."""
    count = sum(1 for member in members if member.index_weight)
    size = next((size for size in ("large", "medium") if count >= rulebook[f"{size}_index_members"]), "small")
    return rulebook[f"{size}_index_basket_weight"]


def basket_faults(members: Sequence[Member], rulebook: Numbers) -> list[Message]:
    """Return the reasons why a basket does not qualify for offsets. There are none if it does."""
    faults = [
        Message("{name} is not a member of the index.", name=member.symbol)
        for member in members
        if member.basket_weight and not member.index_weight
    ]
    weight, least = cumulative_weight(members), least_weight(members, rulebook)
    if weight < least:
        shown = _percent(weight.quantize(Decimal("0.0001"), ROUND_DOWN))  # down, so it never reads as enough
        faults.append(Message("Its cumulative weight is {weight}, under {least}.", weight=shown, least=_percent(least)))
    return faults


def incremental_rate(members: Sequence[Member]) -> Decimal | None:
    """Return a basket's incremental margin rate: the sum of each member's missing weight times its margin rate."""
    return _weighted([(member.index_weight - member.basket_weight, member.margin_rate) for member in members])


def members_rate(members: Sequence[Member]) -> Decimal | None:
    """Return the margin on a basket's shares taken one by one, as a fraction of the basket's value."""
    return _weighted([(member.basket_weight, member.margin_rate) for member in members])


def _weighted(rates: Sequence[tuple[Decimal, Decimal | None]]) -> Decimal | None:
    total = ZERO
    for weight, rate in rates:
        if weight > 0:
            if rate is None:
                return None
            total += weight * rate
    return total


def _percent(fraction: Decimal) -> Percent:
    return Percent(f"{(fraction * 100).normalize():f}")
