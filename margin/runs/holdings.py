"""A snapshot's rows, as the engine's instruments."""

from collections import defaultdict
from collections.abc import Callable, Collection
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import F, Q

from accounts.positions.snapshots import current_snapshot
from accounts.scoping import in_scope
from margin.contracts.settlement import settlement_values
from margin.rules import instruments as engine
from margin.runs.market import Market


class PositionKey(NamedTuple):
    """What a position row holds: rows with the same key add up. All names but `is_owed` are fields of `Position`."""

    series: int | None
    underlying: int | None
    maturity: date | None
    contract_rate: Decimal | None
    against: int | None
    non_allowable: bool
    is_commitment: bool
    basket: int | None
    is_owed: bool  # Beyond two years, an asset and a liability do not net even on one date (7210 2 B iv).

    def instrument(self, market: Market) -> engine.Instrument:
        if self.underlying is None:
            assert self.series is not None
            return market.contract(self.series)
        underlying = market.underlying(self.underlying)
        if self.is_commitment and self.maturity:
            return engine.Commitment(underlying, self.maturity)
        if self.contract_rate is None or self.maturity is None:
            return engine.Holding(underlying, self.maturity, self.non_allowable)
        against = market.underlying(self.against) if self.against else None
        return engine.Forward(underlying, self.maturity, self.contract_rate, against)


# Ordered by the id columns, since ordering by a relation would join its table.
_ORDER = [F(name).asc(nulls_first=True) for name in PositionKey._fields]


@in_scope
def holdings_of(
    participant_id: int, accounts: Collection[int], market: Market
) -> dict[int, dict[PositionKey, Decimal]]:
    """Return each account's net quantities, in a fixed order that does not depend on the order of the rows."""
    snapshot = current_snapshot(market.day)
    if snapshot is None:
        return {}
    rows = snapshot.positions.filter(account__among=accounts)
    rows = rows.annotate(is_owed=Q(maturity__isnull=False, quantity__lt=0)).order_by(*_ORDER)
    holdings: dict[int, dict[PositionKey, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    for account_id, quantity, *held in rows.values_list("account", "quantity", *PositionKey._fields):
        holdings[account_id][PositionKey(*held)] += quantity
    market.load(held.series for own in holdings.values() for held in own if held.series)
    return dict(holdings)


def settle(
    holdings: dict[int, dict[PositionKey, Decimal]],
    cash: dict[int, Decimal],
    day: date,
    uncovered: Callable[[int, PositionKey, Decimal], Decimal] = lambda _account, _held, quantity: quantity,
) -> None:
    """Move the series that have settled in cash from `holdings` to `cash`: they bear no more margin (article 6676).

    A cover pays for the contracts that it supports, so only the `uncovered` part of an account's position moves cash.
    """
    values = settlement_values(day, {held.series for own in holdings.values() for held in own if held.series})
    if not values:
        return
    for account_id, own in holdings.items():
        for held in list(own):
            if held.series in values:
                amount = uncovered(account_id, held, own.pop(held)) * values[held.series]
                cash[account_id] = cash.get(account_id, Decimal(0)) + amount
