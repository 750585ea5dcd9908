"""One pass over a book or a file of positions: each row goes to a snapshot, or is refused, or is set aside."""

import datetime
from collections import defaultdict
from collections.abc import Iterator, Set
from contextlib import suppress
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from accounts.models import Participant
from accounts.positions.models import Snapshot
from accounts.positions.models.quantities import PLACES, is_storable
from accounts.positions.snapshots import current_snapshots
from accounts.uploads.kinds.snapshots import Snapshots
from margin.books.capital import take_capital
from margin.books.desk_knowledge import KnownRecords
from margin.books.holders import AccountsNamed
from margin.books.holdings import Holdings
from margin.books.needs import of_participant
from margin.books.questions import ask
from margin.books.records import Records
from margin.books.reported import ReportedRequirements
from margin.portfolio.knowledge import MissingFact
from margin.portfolio.rows import Reader
from margin.portfolio.survey import DESCRIBING
from margin.portfolio.words import Kind
from rates.models import Underlying
from tabular.columns import Number
from tabular.kinds.load import Load
from tabular.kinds.references import Owners, row_date, unknown
from tabular.problems import BadValue
from tabular.reader import Row, Table
from tabular.wording import N_, Message

_SPECIAL = Message("Special requirements are not taken. The desk's staff record them, in their own table.")
_ELECTIONS = Message("Elections under article 7210 are not taken. They are recorded on their own page.")
# Columns that the desk knows and does not take, with what the sender should do instead.
NEVER_TAKEN = {
    "cover": Message("The cover column is not taken. Send each receipt or letter in the covers table."),
    "guarantor": Message("The guarantor column is not taken. Send each agreement in the table of account guarantees."),
    **dict.fromkeys(("special_per_contract", "special_rate", "special_amount"), _SPECIAL),
    **dict.fromkeys(("alternative_method", "exclude_non_allowable"), _ELECTIONS),
    **dict.fromkeys(
        ("limit", "six_month_volume", "shares_outstanding"),
        Message("Position limits and volumes are not taken. The desk's staff record them, in their own tables."),
    ),
}
ONLY_IN_A_BOOK = {
    "firm_requirement": Message("The firm's requirements are not taken here. Send them in a book, or on their own."),
    "price": Message("The file's prices are not taken: this table has only positions. Send it as a book to keep them."),
    "underlying_price": Message("The file's underlying prices are not taken: the desk uses its closing prices."),
    "margin_rate": Message("The file's margin rates are not taken: the desk uses its own."),
}
_CENT = Decimal("0.01")
_LEAST_FRACTION = Decimal(1).scaleb(-PLACES)
_AMOUNTS = Number()


class Loading:
    """One pass over a file of holdings.

    With `is_a_book`, what the desk lacks is added as the firm's own, and the file's prices are kept.
    """

    def __init__(self, load: Load, table: Table, positions: Snapshots, cash: Snapshots, *, is_a_book: bool) -> None:
        self._load, self._positions, self._cash, self._is_a_book = load, positions, cash, is_a_book
        self._reader = Reader(table)
        self._assumptions = self._reader.assumptions
        self._owners = Owners(load, Participant)
        self._accounts = AccountsNamed(load, self._assumptions, is_a_book=is_a_book)
        self._records: dict[int, tuple[KnownRecords, Records]] = {}
        self._holdings: dict[tuple[int, datetime.date], Holdings] = {}
        self._dollars = defaultdict[tuple[Participant, datetime.date, int], Decimal](Decimal)
        self._with_clients: set[int] = set()  # the snapshots in which a client holds something
        self._not_taken = NEVER_TAKEN if is_a_book else ONLY_IN_A_BOOK | NEVER_TAKEN
        self._watched = [key for key in self._not_taken if key in table.header.found]
        self._filled: set[str] = set()
        self._could_be_set_aside = 0
        self._reported = ReportedRequirements(load)

    def take(self, row: Row) -> None:
        try:
            self._take(row)
        except BadValue as error:
            self._refuse(row.number, error)
            self.refused(row, {error.column})

    def _take(self, row: Row) -> None:
        number, values = row
        participant, day = self._place(values)
        snapshot, holdings = self._positions.book(participant, day), self._holdings_of(participant, day)
        account = self._account(participant, day, row)
        if self._is_a_book and values["firm_requirement"] is not None:
            self._reported.take(account, day, values["firm_requirement"])
        if not (read := holdings.reader.row(number, values)):
            return
        self._filled.update(key for key in self._watched if values[key] not in (None, False))
        description, quantity = read.description, read.quantity
        if description.kind is Kind.CASH:
            self._dollars[participant, day, account] = _amount(self._dollars[participant, day, account] + quantity)
        elif description.kind is not Kind.SPECIAL:
            is_client = self._accounts.is_client(participant, values["account"])
            if description.kind is Kind.COMMITMENT and is_client:
                raise BadValue(Message("Only a firm underwrites."), "account")
            quantity = self._storable(quantity, description.name) if quantity % 1 else quantity
            self._positions.add(
                snapshot, account, (quantity, *holdings.fields(description, number, short=quantity < 0))
            )
            if is_client:
                self._with_clients.add(snapshot.index)

    def _place(self, values: dict[str, Any]) -> tuple[Participant, datetime.date]:
        return self._owners.of(values["participant"]), row_date(self._load, values["date"])

    def _account(self, participant: Participant, day: datetime.date, row: Row) -> int:
        if not row.values["account"]:
            if not self._is_a_book:
                raise BadValue(Message("A value is required."), "account")
            row.values["account"] = self._reader.account(row.values)
        return self._accounts.key(participant, row.values, row.number, day)

    def _storable(self, quantity: Decimal, name: str) -> Decimal:
        rounded = quantity.quantize(_LEAST_FRACTION, ROUND_HALF_UP)
        if not is_storable(rounded):
            raise BadValue(Message("A quantity has at most 15 digits, counting its decimals."), "quantity")
        if rounded != quantity:
            self._assumptions.note(N_("Quantities are rounded to six decimals: {names}."), name)
        return rounded

    def _holdings_of(self, participant: Participant, day: datetime.date) -> Holdings:
        if (participant.pk, day) not in self._holdings:
            self._holdings[participant.pk, day] = Holdings(
                self._load, day, self._reader, *self._records_of(participant), is_a_book=self._is_a_book
            )
        return self._holdings[participant.pk, day]

    def _records_of(self, participant: Participant) -> tuple[KnownRecords, Records]:
        if participant.pk not in self._records:
            load, register = self._load, KnownRecords(participant.pk)
            for_the_desk = not (self._is_a_book or load.for_a_firm)
            records = Records(
                load, register, write=not load.preview, for_the_desk=for_the_desk, lists_anything=self._is_a_book
            )
            self._records[participant.pk] = register, records
        return self._records[participant.pk]

    def _refuse(self, number: int, error: BadValue) -> None:
        if isinstance(error, MissingFact) and self._is_a_book:
            ask(self._load, error.subject, str(error.column))
            if error.column == "bond_maturity":
                ask(self._load, error.subject, "issuer_type")
            if error.column in ("bond_maturity", "issuer_type"):
                ask(self._load, error.subject, "rating", required=False)
        elif isinstance(error, MissingFact) and error.column in ("class", "currency"):
            error = unknown(error.subject, "symbol" if self._load.has_column("symbol") else "underlying")
        self._load.refuse(number, error.column, error.cause)

    def refused(self, row: Row, faulty: Set[str | None]) -> None:
        """List the row's other faults too. Then set it aside, if its account is known and the sender allows it."""
        if not faulty.isdisjoint({"participant", "date"}):
            return
        try:
            participant, day = self._place(row.values)
            snapshot = self._positions.book(participant, day)
        except BadValue as error:
            self._refuse(row.number, error)
            return
        account = None
        if faulty.isdisjoint({"account", "account_type"}):
            try:
                account = self._account(participant, day, row)
            except BadValue as error:
                if error.column not in faulty:
                    self._refuse(row.number, error)
        if faulty <= {"account", "account_type", "quantity"}:
            self._check_holding(participant, day, row)
        if account is not None:
            self._set_aside(snapshot, account, row.number)

    def _check_holding(self, participant: Participant, day: datetime.date, row: Row) -> None:
        holdings = self._holdings_of(participant, day)
        try:
            description = holdings.reader.describe(row.values)
            if description.kind not in (Kind.CASH, Kind.SPECIAL):
                holdings.fields(description, row.number, short=False)
        except BadValue as error:
            if error.column in DESCRIBING:
                self._refuse(row.number, error)

    def _set_aside(self, snapshot: Any, account: int, number: int) -> None:
        load = self._load
        first = len(load.problems)
        while first and load.problems[first - 1].row == number:
            first -= 1
        if not load.skip_unusable:
            self._could_be_set_aside += len(load.problems) - first
            return
        for problem in load.problems[first:]:
            self._positions.set_aside(snapshot, account, problem)
            load.set_aside.append(problem)
        del load.problems[first:]

    def finish(self) -> None:
        load = self._load
        self._accounts.check()
        for participant, code in self._accounts.base_currencies():
            try:
                self._add_base_currency(participant, code)
            except BadValue as error:
                load.refuse(None, error.column, error.cause)
        for holdings in self._holdings.values():
            load.notes += [note for note in holdings.knowledge.notes if note not in load.notes]
            if holdings.own_prices:
                holdings.own_prices.finish()
        snapshots = sorted(self._positions.books.values(), key=lambda snapshot: snapshot.date)
        first_days = {snapshot.participant: snapshot.date for snapshot in reversed(snapshots)}
        for participant, day in first_days.items() if self._is_a_book else ():
            take_capital(load, participant, day)
        load.can_skip = 0 < len(load.problems) == self._could_be_set_aside
        if not load.problems:
            self._store()
        if len({snapshot.date for snapshot in snapshots}) == 1:
            load.date = snapshots[0].date
        load.notes += self._assumptions.notes
        for caution in self._cautions():
            load.caution(caution)

    def _add_base_currency(self, participant: Participant, code: str) -> None:
        currency = self._currency(participant, code)
        for (participant_id, _), holdings in self._holdings.items():
            if currency and holdings.own_prices and participant_id == participant.pk:
                holdings.own_prices.add_currency(currency)

    def _currency(self, participant: Participant, code: str | None) -> Underlying | None:
        return self._records_of(participant)[1].currency(code, "base_currency")

    def _store(self) -> None:
        cash = self._cash
        for (participant, day, account), amount in self._dollars.items():
            if (cents := amount.quantize(_CENT, ROUND_HALF_UP)) != amount:
                self._assumptions.note(N_("Canadian cash is rounded to the cent."))
            cash.add(cash.book(participant, day), account, [cents])
        for key, snapshot in self._positions.books.items():
            if self._is_a_book and key not in cash.books:
                self._without_cash(snapshot.participant, snapshot.date)
        new_accounts = self._accounts.store(self._currency)
        self._positions.replace(new_accounts)
        cash.replace(new_accounts)
        self._reported.store(new_accounts)
        for holdings in self._holdings.values():
            if holdings.own_prices:
                holdings.own_prices.store()

    def _without_cash(self, participant: Participant, day: datetime.date) -> None:
        """Take a book with no cash to mean that there is none, unless the day's cash came in a table of its own."""
        sent = current_snapshots(day, Snapshot.Kind.CASH).filter(participant=participant).first()
        if sent and sent.cash_balances.exists():
            self._assumptions.caution(
                N_("The file has no Canadian cash, so the balances already sent for that day are kept.")
            )
        else:
            self._assumptions.note(N_("The file has no Canadian cash, so no account is taken to have any."))
            self._cash.book(participant, day)

    def _cautions(self) -> Iterator[Message]:
        yield from (advice for key, advice in self._not_taken.items() if key in self._filled)
        yield from self._assumptions.cautions
        for key, snapshot in self._positions.books.items() if not self._is_a_book else ():
            with suppress(KeyError):
                yield from self._holdings[key].needs.of_market(snapshot.date, snapshot.participant.pk)
            needs_cash = snapshot.index in self._with_clients and key not in self._cash.books
            yield from of_participant(snapshot.participant, snapshot.date, needs_cash=needs_cash)


def _amount(amount: Decimal) -> Decimal:
    try:
        return _AMOUNTS.checked(amount)
    except BadValue as error:
        raise BadValue(error.cause, "quantity") from None
