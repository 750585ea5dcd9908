"""Everything that an account's figures depend on, gathered for the engine."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from decimal import Decimal

from django.db.models import Q

from accounts.models import Account, AccountType
from accounts.positions.models import CashBalance, Snapshot
from accounts.positions.snapshots import current_snapshots
from margin.findings.kinds import Sighting
from margin.rulebooks.models import SpecialRequirement
from margin.rules import account as engine
from margin.rules.instruments import FutureOption, Option, Right
from margin.rules.rulebook import Rulebook
from margin.runs.covers import apply_covers, covers_of
from margin.runs.findings import SHORT_IN_CASH_ACCOUNT
from margin.runs.holdings import holdings_of
from margin.runs.market import Market
from margin.unhedged.elections import elections_on
from tabular.wording import Message


@dataclass
class Book:
    """One account on one day."""

    account_id: int
    account: engine.Account
    cash_is_known: bool
    gaps: list[Message] = field(default_factory=list)  # beyond those that the engine finds
    remarks: list[Sighting] = field(default_factory=list)

    @property
    def is_client(self) -> bool:
        return self.account.account_type is engine.AccountType.CLIENT


def books_of(participant_id: int, accounts: Collection[int], market: Market, rulebook: Rulebook) -> Iterator[Book]:
    """Those of a participant's accounts that have positions or cash on the market's day."""
    day = market.day
    if not current_snapshots(day).filter(participant=participant_id).exists():
        return
    holdings = holdings_of(participant_id, accounts, market)
    cash_snapshot = current_snapshots(day, Snapshot.Kind.CASH).filter(participant=participant_id).first()
    cash = dict(
        CashBalance.unscoped.filter(snapshot=cash_snapshot, account__in=accounts).values_list("account", "amount")
    )
    covers = covers_of(accounts, day)
    elections = elections_on(participant_id, day)
    specials = _special_requirements(participant_id, market)

    for row in Account.unscoped.filter(pk__in=holdings.keys() | cash.keys()).select_related("client").order_by("pk"):
        positions, remarks = apply_covers(holdings.get(row.pk, {}), covers.get(row.pk, []), market, rulebook)
        kind = engine.AccountType.CLIENT if row.is_client else engine.AccountType.FIRM
        account = engine.Account(
            row.number,
            kind,
            positions,
            cash.get(row.pk, Decimal(0)),
            counterparty=engine.Counterparty((row.client and row.client.counterparty_type) or "other"),
            special_requirements=tuple(
                special
                for scope, special in specials
                if scope.account_id in (None, row.pk) and scope.holders in ("", kind)
            ),
            alternative_method=not row.is_client and elections.alternative_method,
            exclude_non_allowable=not row.is_client and elections.exclude_non_allowable,
        )
        book = Book(row.pk, account, cash_is_known=cash_snapshot is not None, remarks=remarks)
        # A firm's capital does not depend on its cash, but a client's deficiency does.
        if row.is_client and cash_snapshot is None:
            book.gaps.append(Message("No cash balances have been received for {day}.", day=day))
        if row.type == AccountType.CLIENT_CASH:
            book.remarks.extend(_short_options_in_cash_account(account))
        yield book


def _short_options_in_cash_account(account: engine.Account) -> Iterator[Sighting]:
    """Article 9601 b). They are margined all the same."""
    options = (each for each in account.positions if isinstance(each.instrument, Option | FutureOption))
    if short := sum(-position.quantity for position in options if position.quantity < 0):
        message = Message(
            "Account {account} is a cash account, yet it has written options (contracts: {count}).",
            account=account.name,
            count=int(short),
        )
        yield Sighting(SHORT_IN_CASH_ACCOUNT, message, article="9601 b)")


def _special_requirements(
    participant_id: int, market: Market
) -> list[tuple[SpecialRequirement, engine.SpecialRequirement]]:
    rows = SpecialRequirement.unscoped.filter(
        Q(account=None) | Q(account__participant=participant_id), effective_from__lte=market.day
    ).exclude(effective_until__lt=market.day)
    return [
        (row, _special_requirement(row)) for row in rows.select_related("underlying", "series__product__underlying")
    ]


def _special_requirement(row: SpecialRequirement) -> engine.SpecialRequirement:
    series = row.series
    underlying = series.product.underlying if series else row.underlying
    return engine.SpecialRequirement(
        reference=row.reference,
        underlying=underlying.symbol if underlying else "",
        right=Right(series.kind) if series else None,
        strike=series.strike * series.product.quote_scale if series else None,
        expiry=series.expiry if series else None,
        side=engine.Side(row.side) if row.side else None,
        per_contract=row.per_contract,
        rate=row.rate / 100,
        amount=row.amount,
    )
