"""Everything that an account's figures depend on, gathered for the engine."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from accounts.models import Account, AccountType, Client, FormerClient
from accounts.positions.models import CashBalance, Snapshot, UnusedRow
from accounts.positions.snapshots import current_snapshot, current_snapshots
from accounts.scoping import in_scope
from margin.doubts.doubt import Doubt
from margin.findings.kinds import Detection
from margin.rulebooks.models import SpecialRequirement
from margin.rules import account as engine
from margin.rules.instruments import FutureOption, Option, Underlying
from margin.rules.results import IncompleteError, Result, to_cents
from margin.rules.rulebook import Rulebook
from margin.rules.unhedged.items import other_currency
from margin.runs.baskets import failed_indices, sponsored_shorts, take_baskets
from margin.runs.covers import apply_covers, covers_of, uncovered
from margin.runs.doubts.accounts import Doubts
from margin.runs.findings import NO_AUTHORIZATION, SHORT_IN_CASH_ACCOUNT, UNPAID_DEBIT
from margin.runs.holdings import PositionKey, holdings_of, settle
from margin.runs.indices import Indices
from margin.runs.market import Market
from margin.runs.own.uses import OwnRecordUse, with_all_they_rest_on
from margin.unhedged.elections import elections_on
from tabular.wording import Message, Money, joined


@dataclass
class AccountInputs:
    """The inputs of one account on one day, with what is known to be missing from them."""

    account_id: int
    account: engine.Account
    cash_is_known: bool
    gaps: list[Message] = field(default_factory=list)  # missing data, besides what the engine will find
    remarks: list[Detection] = field(default_factory=list)
    causes: dict[Message, Message] = field(default_factory=dict)  # the cause of each gap that the engine may find
    uses: list[OwnRecordUse] = field(default_factory=list)  # the firm's own records and prices that went in
    lacks_rows: bool = False  # some of its file's rows were set aside
    doubts: list[Doubt] = field(default_factory=list)  # looked for only if `inputs_of` is given `doubts`
    notes: list[Message] = field(default_factory=list)  # what the inputs assume

    @property
    def is_client(self) -> bool:
        return self.account.account_type is engine.AccountType.CLIENT

    def gaps_with(self, result: Result) -> list[Message]:
        """Return all the account's gaps, adding to each of the engine's its cause where the desk knows it."""
        return [*(joined([gap, self.causes[gap]]) if gap in self.causes else gap for gap in result.gaps), *self.gaps]


@in_scope
def inputs_of(
    participant_id: int,
    accounts: Collection[int],
    market: Market,
    rulebook: Rulebook,
    *,
    include_empty: bool = False,
    doubts: Doubts | None = None,
) -> Iterator[AccountInputs]:
    """Yield the inputs of each of these accounts that holds something on the market's day.

    With `include_empty`, yield the empty accounts too. Yield nothing if the firm sent no positions for the day.
    """
    if not current_snapshot(market.day):
        return
    records = _Records(participant_id, accounts, market.of(participant_id), rulebook, doubts)
    wanted = accounts if include_empty else {*records.holdings, *records.cash, *records.unused}
    rows = Account.each_on(market.day, Account.scoped.filter(pk__among=wanted).order_by("pk"))
    holders = [row.client_id for row in rows if row.client_id]
    counterparties = dict(Client.scoped.filter(pk__among=holders).order_by().values_list("pk", "counterparty_type"))
    counterparties.update(
        FormerClient.on(market.day).filter(record__among=holders).values_list("record", "counterparty_type")
    )
    for row in rows:
        yield records.book(row, engine.Counterparty(counterparties.get(row.client_id or 0) or "other"))


class _Records:
    """What is on record for some accounts of one participant, read at once."""

    def __init__(
        self, participant_id: int, accounts: Collection[int], market: Market, rulebook: Rulebook, doubts: Doubts | None
    ) -> None:
        day = market.day
        self.doubts = doubts
        self.market, self.rulebook, self.indices = market, rulebook, Indices(market, rulebook)
        self.holdings = holdings_of(participant_id, accounts, market)
        self.cash_snapshot = current_snapshot(day, Snapshot.Kind.CASH)
        balances = self.cash_snapshot.cash_balances if self.cash_snapshot else CashBalance.scoped.none()
        self.cash = dict(balances.filter(account__among=accounts).values_list("account", "amount"))
        self.unused = _unused_rows(accounts, day)
        self.covers = covers_of(accounts, day)
        settle(self.holdings, self.cash, day, self._uncovered)
        self.elections = elections_on(participant_id, day)
        self.specials = _special_requirements(market)

    def book(self, row: Account, counterparty: engine.Counterparty) -> AccountInputs:
        kind = engine.AccountType.CLIENT if row.is_client else engine.AccountType.FIRM
        holdings = self.holdings.get(row.pk, {})
        named = list(holdings)
        baskets = take_baskets(holdings, row.number, kind, self.indices)
        positions, remarks = apply_covers(holdings, self.covers.get(row.pk, []), self.market, self.rulebook)
        account = self._account(row, kind, counterparty, (*positions, *baskets.positions))
        underlyings = underlyings_of(account)
        book = AccountInputs(
            row.pk,
            account,
            cash_is_known=self.cash_snapshot is not None,
            gaps=[*self.unused.get(row.pk, ()), *baskets.gaps, *failed_indices(underlyings.values(), self.indices)],
            remarks=[*remarks, *baskets.remarks, *sponsored_shorts(account)],
            lacks_rows=row.pk in self.unused,
            uses=self._uses(row, named) if self.market.has_own else [],
        )
        if self.doubts:
            book.doubts = self.doubts.of_account(named, self._unheld(row, named))
        for symbol in underlyings:
            book.causes.update(self.market.causes.get(symbol, {}))
        if noted := self.market.notes:
            book.notes += dict.fromkeys(noted[symbol] for symbol in underlyings if symbol in noted)
        if withheld := self.market.withheld:
            book.causes.update(withheld[held.series] for held in holdings if held.series in withheld)
        # A firm's capital does not depend on its cash, but a client's deficiency does.
        if row.is_client and self.cash_snapshot is None:
            book.gaps.append(Message("No cash balances have been received for {day}.", day=self.market.day))
        if row.type == AccountType.CLIENT_CASH:
            book.remarks.extend(short_options_in_cash_account(account))
            book.remarks.extend(_debit(account) if book.cash_is_known else ())
        elif row.type == AccountType.PERMIT_HOLDER and account.positions and not row.is_authorized_on(self.market.day):
            book.remarks.append(_without_authorization(account))
        return book

    def _uncovered(self, account_id: int, held: PositionKey, quantity: Decimal) -> Decimal:
        return uncovered(held, quantity, self.covers.get(account_id, []), self.market, self.rulebook)

    def _uses(self, row: Account, holdings: list[PositionKey]) -> list[OwnRecordUse]:
        underlyings = {pk for held in holdings for pk in (held.underlying, held.against) if pk}
        series = (held.series for held in holdings if held.series)
        return with_all_they_rest_on(self.market.uses(underlyings | self._unheld(row, holdings), series))

    def _unheld(self, row: Account, holdings: list[PositionKey]) -> set[int]:
        """Return the ids of the account's base currency, and of each index that a basket is weighed against, whole."""
        indices = {held.basket for held in holdings if held.basket}
        found = {*indices, row.base_currency_id} if row.base_currency_id else set(indices)
        for index_id in indices:
            with suppress(IncompleteError):
                found.update(self.indices.composition(index_id).members)
        return found

    def _account(
        self,
        row: Account,
        kind: engine.AccountType,
        counterparty: engine.Counterparty,
        positions: tuple[engine.Position, ...],
    ) -> engine.Account:
        return engine.Account(
            row.number,
            kind,
            positions,
            self.cash.get(row.pk, Decimal(0)),
            counterparty=counterparty,
            hedger=row.is_hedger,
            gross_margin_exempt=row.is_gross_margin_exempt,
            pays_in_full=row.type == AccountType.CLIENT_CASH,
            special_requirements=tuple(
                special
                for scope, special in self.specials
                if scope.account_id in (None, row.pk) and scope.holders in ("", kind)
            ),
            alternative_method=not row.is_client and self.elections.alternative_method,
            exclude_non_allowable=not row.is_client and self.elections.exclude_non_allowable,
            base_currency=self.market.underlying(row.base_currency_id) if row.base_currency_id else None,
            third_party=not row.is_client and row.client_id is not None,
        )


def _unused_rows(accounts: Collection[int], day: date) -> dict[int, list[Message]]:
    rows = UnusedRow.scoped.filter(snapshot__in=current_snapshots(day), account__among=accounts).order_by("row", "pk")
    gaps = defaultdict(list)
    for account_id, row, cause in rows.values_list("account", "row", "cause"):
        gap = Message("Row {row} of the file was set aside. {cause}", row=str(row), cause=Message.from_json(cause))
        gaps[account_id].append(gap)
    return dict(gaps)


def underlyings_of(account: engine.Account) -> dict[str, Underlying]:
    """Return, by symbol, the underlyings of an account's positions and the currencies that they involve."""
    found = {account.base_currency.symbol: account.base_currency} if account.base_currency else {}
    for position in account.positions:
        instrument = position.instrument
        underlying = instrument.underlying
        found[underlying.symbol] = underlying
        if currency := other_currency(instrument):
            found[currency.symbol] = currency
    return found


def short_options_in_cash_account(account: engine.Account) -> Iterator[Detection]:
    """Yield a remark if a cash account has written options (article 9601 b). They are margined all the same."""
    options = (each for each in account.positions if isinstance(each.instrument, Option | FutureOption))
    if short := sum(-position.quantity for position in options if position.quantity < 0):
        message = Message(
            "Account {account} is a cash account, yet it has written options (contracts: {count}).",
            account=account.name,
            count=int(short),
        )
        yield Detection(SHORT_IN_CASH_ACCOUNT, message, article="9601 b)")


def _debit(account: engine.Account) -> Iterator[Detection]:
    if owed := to_cents(engine.debit_owed(account)):
        message = Message(
            "Account {account} is a cash or registered account, and owes {amount}.",
            account=account.name,
            amount=Money(owed),
        )
        yield Detection(UNPAID_DEBIT, message, amount=owed)


def _without_authorization(account: engine.Account) -> Detection:
    """Return the remark on a permit holder's account that has no letter of authorization (article 9651 a).

    The account is charged to capital all the same.
    """
    message = Message(
        "Account {account} is a restricted permit holder's, and no letter of authorization is in force. "
        "Record the letter, or make it a client's account.",
        account=account.name,
    )
    return Detection(NO_AUTHORIZATION, message, article="9651 a)")


def _special_requirements(market: Market) -> list[tuple[SpecialRequirement, engine.SpecialRequirement]]:
    rows = SpecialRequirement.scoped.filter(effective_from__lte=market.day).exclude(effective_until__lt=market.day)
    rows = rows.select_related("underlying")
    market.load(row.series_id for row in rows if row.series_id)
    return [(row, _special_requirement(row, market)) for row in rows]


def _special_requirement(row: SpecialRequirement, market: Market) -> engine.SpecialRequirement:
    special = engine.SpecialRequirement(
        reference=row.reference,
        underlying=row.underlying.symbol if row.underlying else "",
        side=engine.Side(row.side) if row.side else None,
        per_contract=row.per_contract,
        rate=row.rate / 100,
        amount=row.amount,
    )
    if row.series_id is None:
        return special
    option = market.contract(row.series_id)
    assert isinstance(option, Option | FutureOption)
    return special.on_series(option)
