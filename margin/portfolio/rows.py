"""The first reading of a portfolio file, for the commands and the desk alike: each row, with no price required."""

import re
from collections.abc import Iterator, Mapping
from copy import copy
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from margin.portfolio.assumptions import Assumptions
from margin.portfolio.checks import check_against_spot as check_against_spot
from margin.portfolio.description import Describer
from margin.portfolio.description import Description as Description
from margin.portfolio.description import needed as needed
from margin.portfolio.knowledge import Knowledge, Security
from margin.portfolio.naming import CONTRACTS as CONTRACTS
from margin.portfolio.naming import FUTURES as FUTURES
from margin.portfolio.naming import NOT_POSITIONS as NOT_POSITIONS
from margin.portfolio.naming import OPTIONS as OPTIONS
from margin.portfolio.securities import DEBT
from margin.portfolio.survey import DESCRIBING, Survey
from margin.portfolio.valuing import InPence, Valuing
from margin.portfolio.words import HOME_CURRENCY as HOME_CURRENCY
from margin.portfolio.words import Hundredths, Kind
from margin.rules.account import Cover
from margin.rules.instruments import AssetClass
from tabular.cells import fold
from tabular.headers import MISSING_COLUMN
from tabular.problems import BadValue
from tabular.reader import Table
from tabular.sides import signed_quantity
from tabular.wording import N_, Message

ONLY_ACCOUNT = "1"
_MOST_REMEMBERED = 200_000
_EITHER_OF = {"quantity": ("quantity", "long", "short"), "underlying": ("symbol", "underlying", "product")}
_OWED = re.compile(r"(?i)\b(loan|debit|overdraft|pr[êe]t|emprunt|d[ée]biteur)\b")


class Row(NamedTuple):
    number: int
    account: str
    description: Description
    quantity: Decimal
    cover: Cover | None
    values: Mapping[str, Any]  # every column, as read


class Reader:
    """Reads the rows of a table opened with the portfolio columns. `assumptions` lists all that it took for granted."""

    def __init__(self, table: Table, day: date | None = None, knowledge: Knowledge | None = None) -> None:
        self.table, self.assumptions = table, Assumptions()
        self.accounts_refused: dict[int, str] = {}  # by the number of each row that was refused
        self._survey = Survey(table)
        found = table.header.found
        self._goes_by_symbol = found.isdisjoint({"kind", "underlying", "product", "security_type", "description"})
        self._names_accounts = "account" in found
        self._has_values = "market_value" in found
        self._start(day, knowledge or Knowledge())

    def _start(self, day: date | None, knowledge: Knowledge) -> None:
        self.day, self.knowledge = day, knowledge
        self._describer = Describer(knowledge, self._survey, self.assumptions, day)
        self._valuing = Valuing(knowledge, self.assumptions)
        self._known: dict[tuple[Any, ...], Description] = {}

    def on(self, day: date | None, knowledge: Knowledge) -> "Reader":
        """Return a reader of the same file for another day or firm. The two share their assumptions."""
        other = copy(self)
        other._start(day, knowledge)
        return other

    def __iter__(self) -> Iterator[Row]:
        """The sound rows, which must all be of one day. The others are added to the table's problems."""
        table, first_day = self.table, None
        table.on_unsound = lambda row, unread: self._blame(row.number, row.values)
        for number, values in table:
            try:
                if (day := values["date"]) and day != (first_day := first_day or day):
                    cause = Message(
                        "An earlier row is of {day}. Send one day at a time or, if this column is not the day of "
                        "the positions, skip it (--map HEADER=).",
                        day=first_day or day,
                    )
                    table.refuse(number, "date", cause)
                elif row := self.row(number, values):
                    yield row
            except BadValue as error:
                self._blame(number, values)
                table.refuse(number, *self._fault(error))

    def _fault(self, error: BadValue) -> tuple[str | None, Message]:
        """Return the column and the cause, with advice where the fault may lie in a header."""
        keys = _EITHER_OF.get(error.column or "")
        if keys and self.table.header.found.isdisjoint(keys) and None in self.table.header.keys:
            return keys[0], MISSING_COLUMN
        if error.column == "market_value" and {"value", "valeur"} & set(map(fold, self.table.header.names)):
            advice = Message(
                "{cause} If this column is not the market value, skip it (--map HEADER=).", cause=error.cause
            )
            return error.column, advice
        return error.column, error.cause

    def _blame(self, number: int, values: Mapping[str, Any]) -> None:
        if values["account"] or not self._names_accounts:
            self.accounts_refused[number] = self.account(values)

    def account(self, values: Mapping[str, Any]) -> str:
        if name := values["account"]:
            return str(name)
        if self._names_accounts:
            raise BadValue(Message("A value is required."), "account")
        if name := values["holder"] or values["client_name"]:
            self.assumptions.note(N_("The file has no column of accounts, so each client is one account."))
            return str(name)
        self.assumptions.note(N_("The file names no account, so it is all one account: {names}."), ONLY_ACCOUNT)
        return ONLY_ACCOUNT

    def row(self, number: int, values: dict[str, Any]) -> Row | None:
        """Return None for a lot whose summary is in the file. Raises `BadValue`."""
        if values["level"] == "lot" and self._survey.has_summary(values):
            self.assumptions.note(N_("Lots are left out where their summary is in the file."))
            return None
        account, description = values["account"] or self.account(values), self.describe(values)
        if description.kind in NOT_POSITIONS:
            return Row(number, account, description, Decimal(0), values["cover"], values)
        if self._has_values or description.asset_class in DEBT:
            description, quantity = self._valued(description, values)
        else:
            quantity = signed_quantity(values)
        _check_quantity(description.kind, quantity, values["cover"])
        text = values["description"]
        if text and description.asset_class in (None, AssetClass.CURRENCY) and quantity > 0 and _OWED.search(text):
            template = N_("Taken as a credit, since it is positive. If it is owed, give it a minus sign: {names}.")
            self.assumptions.caution(template, text)
        return Row(number, account, description, quantity, values["cover"], values)

    def describe(self, values: Mapping[str, Any], **changes: Any) -> Description:
        """Return what a row holds, or raise `BadValue`.

        Cached, since a million rows name a few thousand instruments.
        """
        said = self._survey.describing(values)
        if changes:
            said = (*said, *changes.items())
        description = self._known.get(said)
        if description is None:
            if self._goes_by_symbol and "symbol" in self.table.header.found:
                needed(values, "symbol")
            if len(self._known) >= _MOST_REMEMBERED:
                self._known.clear()
            description = self._describer.describe({key: values.get(key) for key in DESCRIBING} | changes)
            self._known[said] = description
        return description

    def price_in_the_file(self, security: Security) -> Decimal | None:
        """Return the price that any row gives for a security."""
        return self._survey.price_of(security)

    def _valued(self, description: Description, values: dict[str, Any]) -> tuple[Description, Decimal]:
        valuing = self._valuing
        amount = valuing.amount_of_cash(description, values)
        if amount is not None:
            return description, signed_quantity(values | {"quantity": amount, "long": None, "short": None})
        quantity = signed_quantity(values)
        price = None if values["market_value"] is None else valuing.price_shown(description, quantity, values)
        if price is not None:
            description = self.describe(values, price=price)
        try:
            return description, valuing.checked(description, quantity, values)
        except InPence:
            return self.describe(values, currency=Hundredths("GBP")), quantity


def read_rows(table: Table) -> Iterator[Row]:
    """The sound rows of a table opened with `COLUMNS`. The others are added to its problems."""
    return iter(Reader(table))


def stated_day(table: Table) -> date | None:
    """Return the day that a file gives: that of its first dated row, or else the one in its title."""
    dated = (values["date"] for _, values in table.again()) if "date" in table.header.found else ()
    return next(filter(None, dated), None) or getattr(table, "day", None)


def _check_quantity(kind: Kind, quantity: Decimal, cover: Cover | None) -> None:
    if kind in CONTRACTS and quantity != int(quantity):
        raise BadValue(Message("{value} is not a whole number of contracts.", value=quantity), "quantity")
    if cover and (quantity > 0 or kind not in (Kind.CALL, Kind.PUT)):
        raise BadValue(Message("Only a short option can be covered."), "cover")
    if kind is Kind.COMMITMENT and quantity < 0:
        raise BadValue(Message("A commitment to take up units cannot be negative."), "quantity")
