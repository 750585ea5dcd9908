"""The second reading of a portfolio file: its rows become the engine's accounts."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal, localcontext
from functools import cached_property
from operator import itemgetter
from typing import Any

from margin.portfolio.columns import ACCOUNT_COLUMNS, Kind
from margin.portfolio.instruments import instrument
from margin.portfolio.knowledge import Knowledge, Security
from margin.portfolio.market import Name, StatedMarket, fraction, name_in, other_currency, settle, statements
from margin.portfolio.rows import HOME_CURRENCY, NOT_POSITIONS, OPTIONS, Description, Reader, Row
from margin.portfolio.shared_markets import SharedMarkets
from margin.portfolio.words import SIDE_OF_ACCOUNT_TYPE
from margin.rules.account import Account, AccountType, Position, Side, SpecialRequirement
from margin.rules.gaps import NO_RULE, name_of
from margin.rules.guarantees import Guarantee
from margin.rules.instruments import (
    AssetClass,
    Basket,
    Future,
    FutureOption,
    Holding,
    Instrument,
    Member,
    Option,
    Underlying,
)
from margin.rules.results import EXACT, ZERO
from tabular.problems import BadValue
from tabular.reader import Table
from tabular.wording import N_, Message

# Two firms may use one account number, so a row's participant must agree with the account's other rows.
_ACCOUNT_KEYS = ["participant", *(column.key for column in ACCOUNT_COLUMNS)]
_WITH_NO_RATE_OF_THEIR_OWN = (AssetClass.CURRENCY, AssetClass.INDEX, AssetClass.INDEX_UNIT)
_SPECIAL_KEYS = ("special_per_contract", "special_rate", "special_amount")
_WEIGHT_TOLERANCE = Decimal("0.005")  # published weights are rounded
CLIENTS_ASSUMED = N_("The file has no column of account types, so each account is taken as a client's.")
CANADA_ASSUMED = N_("Bonds with no type of issuer and no rate are taken as the Government of Canada's: {names}.")
FUTURES_AT_SPOT = N_("Futures with no price are valued at their underlying's: {names}.")
GUARANTEES_ASSUMED = N_("The guarantees of these accounts are taken to meet sections 5820 to 5825: {names}.")
_PAID_IN_FULL = ("client_cash", "registered")
_NOT_HELD = NOT_POSITIONS | {Kind.CASH}


class Portfolio:
    """A file's accounts, in the order of their first rows. What is wrong with it is added to the table's problems."""

    def __init__(self, table: Table, day: date, knowledge: Knowledge | None = None) -> None:
        self.table, self.day = table, day
        self.reader = Reader(table, day, knowledge)
        self.rows: dict[str, list[Row]] = defaultdict(list)
        # Accounts mostly say the same of the market, so each market and each instrument is built once.
        self._markets = SharedMarkets(table, self._elsewhere)
        self._instruments: dict[tuple[Description, StatedMarket, bool], tuple[Instrument, int]] = {}
        self._series: dict[tuple[Any, ...], int] = {}
        self._interned: dict[Instrument, Instrument] = {}
        self._facts: dict[str, tuple[dict[str, Any], dict[str, int]]] = defaultdict(lambda: ({}, {}))
        self._has_specials = any(key in table.header.found for key in _SPECIAL_KEYS)
        self._types: dict[str, set[str]] = defaultdict(set)
        self.guarantees: list[Guarantee] = []
        with localcontext(EXACT):
            self._read()
            self._read_guarantees()
            built = [self._account(name, rows) for name, rows in self.rows.items()]
        self.accounts = [account for account in built if account]

    def place_of(self, account: Account, gap: Message) -> tuple[int, str | None]:
        """The row and column of the position that a gap names, or else the account's first row. For a sound file."""
        rows = self.rows[account.name]
        held = (row for row in rows if row.description.kind not in _NOT_HELD)
        for row, position in zip(held, account.positions, strict=True):
            if name_of(position.instrument) in gap.values.values():
                return row.number, "class" if gap.template in NO_RULE else None
        return rows[0].number, None

    def _read(self) -> None:
        about_the_account, last = itemgetter("account", "holder", "client_name", *_ACCOUNT_KEYS), None
        for number, name, description, quantity, cover, values in self.reader:
            if (said := about_the_account(values)) != last:
                last = said
                self._types[name].add(values["account_type"])
                for key in _ACCOUNT_KEYS:
                    if (value := values[key]) is not None:
                        value = SIDE_OF_ACCOUNT_TYPE[value] if key == "account_type" else value
                        settle(self.table, *self._facts[name], key, value, number, key)
            # A large file's rows would fill the memory, and their descriptions say all that is still needed.
            kept = values if description.kind is Kind.SPECIAL else description.values
            self.rows[name].append(Row(number, name, description, quantity, cover, kept))

    def _read_guarantees(self) -> None:
        """Take each account's guarantor, which must be another client's account of this file."""
        for name, (facts, sources) in self._facts.items():
            if (guarantor := facts.pop("guarantor", None)) is None:
                continue
            if guarantor == name or guarantor not in self.rows:
                self.table.refuse(sources["guarantor"], "guarantor", Message("Name another account of this file."))
            elif any(
                self._facts.get(each, [{}])[0].get("account_type") is AccountType.FIRM for each in (name, guarantor)
            ):
                cause = Message("A guarantee is between clients' accounts.")
                self.table.refuse(sources["guarantor"], "guarantor", cause)
            else:
                self.guarantees.append(Guarantee(name, guarantor, guarantor))
                self.reader.assumptions.note(GUARANTEES_ASSUMED, name)

    def _account(self, name: str, rows: Sequence[Row]) -> Account | None:
        held = [row for row in rows if row.description.kind not in _NOT_HELD]
        positions = list(self._positions(held))
        cash, specials = ZERO, []
        if len(held) < len(rows):
            cash = sum((row.quantity for row in rows if row.description.kind is Kind.CASH), ZERO)
        if self._has_specials or any(row.description.kind in NOT_POSITIONS for row in rows):
            positions = self._with_baskets(positions, [row for row in rows if row.description.kind is Kind.MEMBER])
            specials = list(dict.fromkeys(self._specials(rows, held, positions)))
        facts, sources = self._facts[name]
        facts.pop("participant", None)
        facts.pop("firm_requirement", None)
        # Some rows of a margin account may sit in its cash side.
        if not self._types[name].isdisjoint(_PAID_IN_FULL) and "client_margin" not in self._types[name]:
            facts["pays_in_full"] = True
        if "account_type" not in self.table.header.found:
            self.reader.assumptions.note(CLIENTS_ASSUMED)
            facts["account_type"] = AccountType.CLIENT
        if "account_type" not in facts:
            self.table.refuse(rows[0].number, "account_type", Message("Say whether the account is client or firm."))
            return None
        if "base_currency" in facts:
            try:
                facts = facts | {"base_currency": self._base_currency(facts, held)}
            except BadValue as error:
                self.table.refuse(sources["base_currency"], error.column, error.cause)
                return None
        return Account(name, positions=tuple(positions), cash=cash, special_requirements=tuple(specials), **facts)

    def _base_currency(self, facts: dict[str, Any], held: Sequence[Row]) -> Underlying | None:
        if facts["base_currency"] == HOME_CURRENCY:
            return None
        if facts["account_type"] is not AccountType.CLIENT:
            raise BadValue(Message("Only a client's account can be kept in a foreign currency."), "base_currency")
        return self._markets.of_currencies(held).base_currency(facts["base_currency"])

    def _elsewhere(self, name: Name, is_inferred: bool) -> Mapping[str, Any]:
        """Return what the file's other accounts agree on, over what the market files give.

        Where rows give their own kind and class, each account may be a case apart: a share with no rate takes the
        rulebook's, whatever another account says. Only what it cannot do without is then taken from the others.
        """
        asset_class, symbol, currency = name
        shared = self._agreed.get(name, {})
        if not is_inferred:
            wanted = ("underlying_price", "margin_rate")[: 1 + (asset_class in _WITH_NO_RATE_OF_THEIR_OWN)]
            shared = {key: shared[key] for key in wanted if key in shared}
        return {**self.reader.knowledge.facts(Security(symbol, asset_class, currency or HOME_CURRENCY)), **shared}

    @cached_property
    def _agreed(self) -> dict[Name, dict[str, Any]]:
        said: dict[Name, dict[str, set[Any]]] = defaultdict(lambda: defaultdict(set))
        for description in {row.description for rows in self.rows.values() for row in rows}:
            for name, key, value, _ in statements(description) if description.kind not in _NOT_HELD else ():
                if value is not None:
                    said[name][key].add(value)
        return {
            name: {key: values.pop() for key, values in facts.items() if len(values) == 1}
            for name, facts in said.items()
        }

    def _positions(self, rows: Sequence[Row]) -> Iterator[Position]:
        first_rows: dict[int, tuple[Instrument, int]] = {}
        for (number, _, description, quantity, cover, _), market in zip(rows, self._markets.of(rows), strict=True):
            key = description, market, cover is not None and description.price is None
            try:
                held, series = self._instruments.get(key) or self._build(*key)
            except BadValue as error:
                self.table.refuse(number, error.column, error.cause)
                continue
            if series >= 0:
                first, first_number = first_rows.setdefault(series, (held, number))
                if first is not held:
                    cause = Message(
                        "Row {row} holds the same series at another price or on other terms.", row=first_number
                    )
                    self.table.refuse(number, "price", cause)
            yield Position(held, quantity, cover)

    def _build(self, description: Description, market: StatedMarket, unpriced: bool) -> tuple[Instrument, int]:
        """The instrument, and a number for its series if two rows of it must agree in order to net."""
        held = instrument(description, market, self.day, covered=unpriced)
        self._note_what_is_assumed(description, held)
        held, series = self._interned.setdefault(held, held), -1
        if not unpriced and (description.kind in OPTIONS or description.kind in (Kind.FUTURE, Kind.WARRANT)):
            traits = [getattr(held, name, None) for name in ("clearing", "is_european", "sponsored", "cash_settled")]
            key = (
                description.kind,
                description.root,
                name_in(description),
                other_currency(description),
                description.strike,
                description.expiry,
                description.unit,
                *traits,
            )
            series = self._series.setdefault(key, len(self._series))
        self._instruments[description, market, unpriced] = held, series
        return held, series

    def _note_what_is_assumed(self, description: Description, held: Instrument) -> None:
        underlying, assumptions = held.underlying, self.reader.assumptions
        is_rated = not isinstance(held, Future | FutureOption) and underlying.margin_rate is None
        if underlying.maturity and is_rated and not underlying.debt.issuer_type:
            assumptions.caution(CANADA_ASSUMED, underlying.symbol)
        if description.kind is Kind.FUTURE and description.price is None:
            assumptions.note(FUTURES_AT_SPOT, description.name)
        if description.values["basket"]:
            template = N_("Shares marked as a basket are margined one by one, since the index is not listed: {names}.")
            assumptions.note(template, description.values["basket"])

    def _with_baskets(self, positions: list[Position], rows: Sequence[Row]) -> list[Position]:
        """An index held as an asset is a perfect basket, unless `member` rows say what is in it."""
        by_index: dict[str, list[Row]] = defaultdict(list)
        for row in rows:
            by_index[row.values["index"] or ""].append(row)
        for index, its_rows in by_index.items():
            try:
                members = _members(its_rows)
                if not any(_holds_index(position, index) for position in positions):
                    raise BadValue(Message("Name an index that this account holds as an asset."), "index")
            except BadValue as error:
                self.table.refuse(its_rows[0].number, error.column, error.cause)
                continue
            positions = [
                replace(each, instrument=Basket(each.instrument.underlying, members))
                if _holds_index(each, index)
                else each
                for each in positions
            ]
        return positions

    def _specials(
        self, rows: Sequence[Row], held: Sequence[Row], positions: Sequence[Position]
    ) -> Iterator[SpecialRequirement]:
        # They are out of step only after a bad row, for which the file is refused.
        instruments = {row.number: position.instrument for row, position in zip(held, positions, strict=False)}
        for row in rows:
            description = row.description
            per_contract, rate, amount = (row.values[key] or ZERO for key in _SPECIAL_KEYS)
            special = SpecialRequirement(
                underlying=description.underlying, per_contract=per_contract, rate=fraction(rate) or ZERO, amount=amount
            )
            if not (per_contract or rate or amount):
                if description.kind is Kind.SPECIAL:
                    self.table.refuse(row.number, "special_amount", Message("Give an amount or a rate."))
            elif description.kind is Kind.SPECIAL:
                yield replace(special, side=row.values["side"] and Side(row.values["side"]))
            elif description.kind not in OPTIONS:
                self.table.refuse(row.number, "kind", Message("A special requirement falls on options."))
            elif isinstance(option := instruments.get(row.number), Option | FutureOption):
                yield special.on_series(option)


def _holds_index(position: Position, index: str) -> bool:
    underlying = position.instrument.underlying
    return isinstance(position.instrument, Holding) and (underlying.asset_class, underlying.symbol) == (
        AssetClass.INDEX,
        index,
    )


def _members(rows: Sequence[Row]) -> tuple[Member, ...]:
    members = {
        row.description.underlying: Member(
            row.description.underlying,
            fraction(row.values["index_weight"]) or ZERO,
            fraction(row.values["basket_weight"]) or ZERO,
            fraction(row.values["margin_rate"]),
            rate_entered=True,
        )
        for row in rows
    }
    if len(members) < len(rows):
        raise BadValue(Message("A member of this basket is listed twice."), "underlying")
    for key in ("index_weight", "basket_weight"):
        if abs(sum(getattr(member, key) for member in members.values()) - 1) > _WEIGHT_TOLERANCE:
            raise BadValue(
                Message("This basket's weights do not add up to 100 %. List every member of the index."), key
            )
    return tuple(members[symbol] for symbol in sorted(members))
