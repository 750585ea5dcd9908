"""A firm's own positions, and what each is worth at a day's close."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cache
from typing import NamedTuple, TypeAlias

from accounts.models import Account, AccountType
from accounts.positions.models import UnusedRow
from accounts.positions.snapshots import current_snapshot
from accounts.scoping import in_scope
from margin.contracts.settlement import settlement_values
from margin.rules.account import Position
from margin.rules.gains import UNKNOWN, Mark, mark_of, moves_capital, price_at_expiry
from margin.rules.gaps import name_of
from margin.rules.instruments import FutureOption, Option, Warrant
from margin.rules.rulebook import Rulebook
from margin.runs.covers import covers_of, uncovered
from margin.runs.holdings import PositionKey, holdings_of
from margin.runs.market import Market
from tabular.wording import Message

Markets: TypeAlias = Callable[[date], Market]


def markets_under(rulebook: Rulebook) -> Markets:
    """Return a function that gives any day's market, and reads each only once."""
    return cache(lambda day: Market(day, rulebook.name))


class Marked(NamedTuple):
    name: Message
    mark: Mark
    day: date  # of the mark
    has_expired: bool = False
    matures: date | None = None  # of a bond or a bill
    is_firms_price: bool = False


class OwnBook(NamedTuple):
    quantities: dict[PositionKey, Decimal]
    lacks_rows: bool = False


@in_scope
def own_book(participant_id: int, day: date, markets: Markets, rulebook: Rulebook) -> OwnBook | None:
    """Return what moves the firm's capital, netted over the accounts charged to it. None if it sent no positions."""
    if (snapshot := current_snapshot(day)) is None:
        return None
    own_types = [each for each in AccountType if each not in Account.CLIENT_TYPES]
    accounts = list(Account.that_were(day, type__in=own_types).values_list("pk", flat=True))
    if not accounts:
        return OwnBook({})
    market, covers = markets(day).of(participant_id), covers_of(accounts, day)
    quantities: dict[PositionKey, Decimal] = defaultdict(Decimal)
    for account_id, holdings in holdings_of(participant_id, accounts, market).items():
        for held, quantity in holdings.items():
            if moves_capital(Position(held.instrument(market), quantity)):
                bare = uncovered(held, quantity, covers.get(account_id, []), market, rulebook)
                quantities[held._replace(basket=None, is_owed=False)] += bare
    set_aside = UnusedRow.scoped.filter(snapshot=snapshot, account__among=accounts)
    return OwnBook({held: quantity for held, quantity in quantities.items() if quantity}, set_aside.exists())


def marks_on(
    participant_id: int, day: date, keys: Iterable[PositionKey], markets: Markets
) -> dict[PositionKey, Marked]:
    """Mark positions at the day's close, or at their expiry if that came first."""
    if not (wanted := list(keys)):
        return {}
    market = markets(day).of(participant_id)
    market.load(held.series for held in wanted if held.series)
    marks, expired = {}, defaultdict(list)
    for held in wanted:
        # A firm's own record is gone once the desk has adopted it, and the earlier day is then computed again.
        if held.series not in market.underlying_ids and held.underlying not in market.quotes:
            marks[held] = Marked(Message("a record that no longer exists"), UNKNOWN, day)
            continue
        instrument = held.instrument(market)
        if held.series and (expiry := market.contract(held.series).expiry) <= day:
            expired[expiry].append(held)
            continue
        bond = market.bonds.get(held.underlying or 0)
        uses = market.uses(filter(None, [held.underlying]), filter(None, [held.series])) if market.has_own else []
        is_firms = any("price" in use.taken for use in uses)
        marks[held] = Marked(
            name_of(instrument), mark_of(instrument), day, False, bond.maturity if bond else None, is_firms
        )
    for expiry, series in expired.items():
        marks |= _at_expiry(series, markets(expiry).of(participant_id))
    return marks


def _at_expiry(keys: list[PositionKey], market: Market) -> dict[PositionKey, Marked]:
    """Mark series on their last day: at their cash settlement, else at their price, else at their intrinsic value."""
    settled = settlement_values(market.day, (held.series for held in keys if held.series))
    marks = {}
    for held in keys:
        contract = held.instrument(market)
        if isinstance(contract, Option | FutureOption | Warrant) and contract.price is None:
            contract = replace(contract, price=price_at_expiry(contract))
        value = settled.get(held.series or 0)
        mark = mark_of(contract) if value is None else Mark(value, value)
        marks[held] = Marked(name_of(contract), mark, market.day, has_expired=True)
    return marks
