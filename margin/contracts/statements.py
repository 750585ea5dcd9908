"""What each account receives or pays on an expiry day."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import groupby

from django.db.models import Q, QuerySet

from accounts.models import Account, Participant
from accounts.positions.models import Position, Snapshot
from accounts.positions.snapshots import current_snapshots
from accounts.scoping import scope
from margin.contracts.models import Fixing
from margin.contracts.settlement import cash_settled, contract_value, fixings_for
from margin.rules.results import ZERO, to_cents
from rates.models import Underlying
from rates.models.ownership import OF_THE_DESK
from rates.products.models import Series
from tabular.wording import Message


@dataclass(frozen=True)
class SettlementLine:
    """What one account receives for one series, or pays if below zero. Amounts are None while the fixing is missing."""

    account: Account
    series: Series
    quantity: int
    fixing: Fixing | None

    @property
    def contract_value(self) -> Decimal | None:
        return contract_value(self.series, self.fixing) if self.fixing else None

    @property
    def amount(self) -> Decimal | None:
        return None if self.contract_value is None else to_cents(self.quantity * self.contract_value)


@dataclass(frozen=True)
class AccountStatement:
    account: Account
    lines: list[SettlementLine]

    @property
    def net(self) -> Decimal | None:
        amounts = [line.amount for line in self.lines if line.amount is not None]
        return sum(amounts, ZERO) if len(amounts) == len(self.lines) else None


class SettlementStatement:
    """The cash settlement of these accounts on an expiry day, from that day's current positions only."""

    def __init__(self, day: date, accounts: QuerySet[Account]) -> None:
        self.day = day
        self._scope = accounts
        known = Series.everyones.filter(OF_THE_DESK | Q(owner__in=accounts.values("participant")))
        self._expiring = cash_settled(known).filter(expiry=day)
        self._series = {series.pk: series for series in self._expiring}
        self._fixings = fixings_for(self._series.values())
        held = self._held(current_snapshots(day))
        holders = accounts.filter(pk__in=self._rows(current_snapshots(day)).values("account"))
        by_id = {account.pk: account for account in holders.select_related("participant", "client")}
        lines = sorted(
            (
                SettlementLine(by_id[account], self._series[series], int(quantity), self._fixings.get(series))
                for (account, series), quantity in held.items()
            ),
            key=lambda line: (line.account.participant.code, line.account.number, str(line.series)),
        )
        self.accounts = [AccountStatement(account, list(own)) for account, own in groupby(lines, lambda x: x.account)]

    @property
    def fixings(self) -> dict[Underlying, Fixing | None]:
        return {series.product.underlying: self._fixings.get(pk) for pk, series in self._series.items()}

    @property
    def received(self) -> Decimal | None:
        """Return the total of the accounts that receive cash on balance, or None while any amount is unknown."""
        return self._total(1)

    @property
    def paid(self) -> Decimal | None:
        return self._total(-1)

    def _total(self, sign: int) -> Decimal | None:
        nets = [net for each in self.accounts if (net := each.net) is not None]
        return sum((max(ZERO, sign * net) for net in nets), ZERO) if len(nets) == len(self.accounts) else None

    def warnings(self) -> list[Message]:
        """Why the statement may not be whole."""
        unfixed = {line.series.product.underlying for each in self.accounts for line in each.lines if not line.fixing}
        return [missing_fixing(underlying, self.day) for underlying in sorted(unfixed, key=str)] + [
            warning for warning in map(self._dropped, self._participants()) if warning
        ]

    def _participants(self) -> QuerySet[Participant]:
        """Return the participants that hold none of the expiring series on the expiry day."""
        holding = {each.account.participant_id for each in self.accounts}
        firms = Participant.unscoped.filter(pk__in=self._scope.values("participant")).exclude(pk__in=holding)
        return firms if self._series else firms.none()

    def _dropped(self, participant: Participant) -> Message | None:
        """Return a warning if a firm held expiring series just before the expiry, and shows none on the day.

        Back offices often drop a series on its expiry day, which would silently leave the statement empty.
        """
        with scope(participant.pk):
            own = Snapshot.scoped.filter(kind=Snapshot.Kind.POSITIONS, is_current=True)
        before = own.filter(date__lt=self.day).order_by("-date").first()
        if before is None or not self._held(own.filter(pk=before.pk)):
            return None
        names: dict[str, str | date] = {"participant": participant.code, "before": before.date, "day": self.day}
        if own.filter(date=self.day).exists():
            return Message(
                "{participant} held expiring series on {before} and shows none on {day}. "
                "Check that they were closed, and not dropped from the file.",
                **names,
            )
        return Message("{participant} held expiring series on {before} and has sent no positions for {day}.", **names)

    def _rows(self, snapshots: QuerySet[Snapshot]) -> QuerySet[Position]:
        return Position.unscoped.filter(snapshot__in=snapshots, series__in=self._expiring, account__in=self._scope)

    def _held(self, snapshots: QuerySet[Snapshot]) -> dict[tuple[int, int], Decimal]:
        held: dict[tuple[int, int], Decimal] = defaultdict(Decimal)
        if self._series:
            for account, series, quantity in self._rows(snapshots).values_list("account", "series", "quantity"):
                held[account, series] += quantity
        return {key: quantity for key, quantity in held.items() if quantity}


def missing_fixing(underlying: Underlying, day: date) -> Message:
    return Message(
        "Options on {symbol} expired on {day}, and its fixing is missing.", symbol=underlying.symbol, day=day
    )
