"""What an app's `demo.py` is given: the days, the firms, and short ways to add to the book."""

import random
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import Any, TypeVar

from simple_history.utils import bulk_create_with_history

from accounts.models import Account, AccountType, Client, CounterpartyType, Participant, User
from accounts.positions.models import CashBalance, Position, Snapshot
from accounts.positions.snapshots import open_snapshot
from accounts.signals import clients_written
from margin.demo.names import Names
from margin.demo.options import OptionChains
from rates.models import Underlying
from rates.products.models import Series

Row = TypeVar("Row", Client, Account)


class Demo:
    def __init__(self, days: list[date]) -> None:
        self.days = days
        self.today = days[-1]
        self.random = random.Random(9601)
        self.names = Names(self.random)
        self.options = OptionChains(days)
        self.participants: dict[str, Participant] = {}
        self.users: dict[str, User] = {}
        self._snapshots: dict[tuple[int, date, str], Snapshot] = {}
        self._positions: list[Position] = []
        self._cash: list[CashBalance] = []
        self._clients: list[int] = []
        self._opened = 0

    def account(self, participant: str, type: str = AccountType.CLIENT_MARGIN, **client_fields: Any) -> Account:
        """A new account at the participant of that code, with a new client if its type has one."""
        firm = self.participants[participant]
        self._opened += 1
        client = None
        if type in Account.CLIENT_TYPES or client_fields:
            defaults = {
                "reference": f"C{self._opened:05}",
                "name": self.names.client(),
                "address": self.names.address(),
                "counterparty_type": CounterpartyType.OTHER,
            }
            client = _added(Client(participant=firm, **(defaults | client_fields)))
            self._clients.append(client.pk)
        number = f"{participant[:3]}-{1000 + self._opened}"
        return _added(Account(participant=firm, number=number, type=type, client=client))

    def hold(
        self,
        account: Account,
        quantity: int | Decimal,
        what: Series | Underlying,
        days: Iterable[date] | None = None,
        **fields: Any,
    ) -> None:
        """A position on these days, by default all."""
        fields["series" if isinstance(what, Series) else "underlying"] = what
        for day in self.days if days is None else days:
            snapshot = self._snapshot(account, day, Snapshot.Kind.POSITIONS)
            self._positions.append(Position(snapshot=snapshot, account=account, quantity=quantity, **fields))

    def cash(self, account: Account, amount: int | Decimal, days: Iterable[date] | None = None) -> None:
        for day in self.days if days is None else days:
            snapshot = self._snapshot(account, day, Snapshot.Kind.CASH)
            self._cash.append(CashBalance(snapshot=snapshot, account=account, amount=amount))

    def store(self) -> None:
        """Write the positions and the cash added so far, and announce the new clients."""
        Position.unscoped.bulk_create(self._positions)
        CashBalance.unscoped.bulk_create(self._cash)
        clients_written.send(None, clients=self._clients)
        self._positions, self._cash, self._clients = [], [], []

    def _snapshot(self, account: Account, day: date, kind: str) -> Snapshot:
        key = account.participant_id, day, kind
        if key not in self._snapshots:
            self._snapshots[key] = open_snapshot(*key, None)
        return self._snapshots[key]


def _added(row: Row) -> Row:
    """Save a new row without the signals that would look for figures to compute again."""
    bulk_create_with_history([row], type(row))
    return row
