"""Each account's Canadian dollars at the end of a business day."""

import datetime
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

from django.utils.translation import gettext_lazy as _

from accounts.models import Account, Participant
from accounts.positions.models import CashBalance, Snapshot
from accounts.uploads.kinds.columns import ACCOUNT, DATE
from accounts.uploads.kinds.daily import EXPORT_PATHS, DailyKind
from accounts.uploads.kinds.snapshots import Snapshots
from tabular.columns import Column, Number, Text
from tabular.kinds.load import Load
from tabular.kinds.references import PARTICIPANT, unknown
from tabular.problems import BadValue
from tabular.wording import Message

AMOUNT = Column(
    "amount",
    Number(places=2),
    en=("Amount", "cash", "balance", "cash balance"),
    fr=("Montant", "encaisse", "solde", "solde en espèces"),
    required=True,
    signed=True,
)
# Read only so that a foreign sum is not taken for dollars.
CURRENCY = Column(
    "currency",
    Text(upper=True),
    en=("Currency", "currency code", "ccy", "ccy code", "cur", "curr", "crncy"),
    fr=("Devise", "code de devise", "monnaie", "code de monnaie"),
)


def cash_snapshots(load: Load) -> Snapshots:
    return Snapshots(load, CashBalance, Snapshot.Kind.CASH, ["amount"])


def check_dollars(currency: str | None, column: str) -> None:
    if currency not in (None, "CAD", "CAN", "CDN"):
        raise BadValue(Message("Cash is in Canadian dollars. Send a foreign sum as a position of kind asset."), column)


class Cash(DailyKind):
    name = "cash"
    model = CashBalance
    description = _("All of a participant's cash on a business day, in Canadian dollars. A debit is negative.")

    @property
    def columns(self) -> Sequence[Column]:
        return (*self.written_columns, CURRENCY)

    @property
    def written_columns(self) -> Sequence[Column]:
        return (PARTICIPANT, DATE, ACCOUNT, AMOUNT)

    def load(self, load: Load) -> None:
        @cache
        def accounts_of(participant: Participant) -> dict[str, int]:
            return dict(Account.scoped.filter(participant=participant).order_by().values_list("number", "pk"))

        def account_of(participant: Participant, day: datetime.date, values: dict[str, Any]) -> int:
            if values["account"] not in accounts_of(participant):
                raise unknown(values["account"], "account")
            return accounts_of(participant)[values["account"]]

        with cash_snapshots(load) as cash:

            def take(participant: Participant, day: datetime.date, values: dict[str, Any]) -> None:
                check_dollars(values["currency"], "currency")
                book, account = cash.book(participant, day), account_of(participant, day, values)
                if account in book.sums:
                    raise BadValue(Message("An earlier row gives this account's cash."), "account")
                cash.add(book, account, [values["amount"]])

            self.read(load, cash, take, [(["account"], account_of)])
            if not load.problems:
                cash.replace({})

    def export(self, user: Any, participant: Any, date: datetime.date | None) -> Iterable[Sequence[object]]:
        return self.exported(user, participant, date).values_list(*EXPORT_PATHS, "amount").iterator()
