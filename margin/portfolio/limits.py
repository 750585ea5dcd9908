"""Counting the holders of a portfolio file."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from margin.portfolio.columns import Kind
from margin.portfolio.knowledge import Knowledge
from margin.portfolio.rows import OPTIONS, Reader, Row
from margin.rules.account import Cover
from margin.rules.instruments import Clearing
from margin.rules.limits import schedule
from margin.rules.limits.positions import ONE, ZERO, Holdings, OptionClass, Series
from margin.rules.limits.standing import LimitStatus, standings
from tabular.problems import quoted
from tabular.reader import Table
from tabular.wording import Message

_FUTURES = frozenset({Kind.FUTURE, Kind.FUTURE_CALL, Kind.FUTURE_PUT})
_COUNTED = OPTIONS | {Kind.FUTURE, Kind.ASSET}
_KINDS = {Kind.FUTURE_CALL: "call", Kind.FUTURE_PUT: "put"}


class Position(NamedTuple):
    holder: str
    standing: LimitStatus


class Portfolio:
    """A file's holders.

    What a row says of a class, such as its limit, holds for the holder's rows on that underlying.
    """

    def __init__(self, table: Table, day: date, knowledge: Knowledge | None = None) -> None:
        self._table, self.reader = table, Reader(table, day, knowledge)
        self.notes: list[Message] = []
        accounts: defaultdict[str, list[Row]] = defaultdict(list)
        for row in self.reader:
            accounts[row.account].append(row)
        self._rows: defaultdict[tuple[str, str], list[Row]] = defaultdict(list)
        for account, rows in accounts.items():
            holder = self._said(rows, "holder") or self._said(rows, "client_name") or account
            for row in rows:
                if self._counts(row, day):
                    self._rows[holder, row.description.underlying].append(row)
        self._futures = self._symbols_of_futures()

    def positions(self) -> list[Position]:
        found = [
            Position(holder, standing)
            for (holder, symbol), rows in sorted(self._rows.items())
            for standing in self._standings(symbol, rows)
        ]
        limits = defaultdict(set)
        for _, standing in found:
            option_class = standing.option_class
            limits[option_class.underlying, option_class.on_future].add(option_class.limit.contracts)
        for symbol in sorted(symbol for (symbol, _), own in limits.items() if len(own) > 1):
            self._note(
                Message("The holders of {symbol} do not all have one limit. Give it on each row.", symbol=symbol)
            )
        return found

    def _counts(self, row: Row, day: date) -> bool:
        kind, expiry = row.description.kind, row.description.expiry
        if kind not in _COUNTED:
            return False
        if row.description.values["clearing"] is Clearing.OVER_THE_COUNTER and kind in OPTIONS:
            self._note(Message("Options traded over the counter are not counted."))
            return False
        if kind is not Kind.ASSET and expiry and expiry < day:
            self._note(Message("Contracts that expired before {day} are not counted.", day=day))
            return False
        return True

    def _symbols_of_futures(self) -> set[str]:
        """The underlyings on which a plain call or put can only be an option on the future."""
        rows = {row.description for own in self._rows.values() for row in own}
        explicit = {row.underlying for row in rows if row.kind in _KINDS}
        on_debt = {
            row.underlying
            for row in rows
            if row.asset_class == "interest_rate" or (row.kind is Kind.FUTURE and row.asset_class == "bond")
        }
        named = {row.underlying for row in rows if row.asset_class in ("bond", "treasury_bill", "index")}
        return (on_debt - explicit) | (named & schedule.FUTURES_SYMBOLS)

    def _standings(self, symbol: str, rows: list[Row]) -> Iterator[LimitStatus]:
        for row in rows:
            if row.description.asset_class != rows[0].description.asset_class:
                self._table.refuse(row.number, "class", _disagreement(rows[0]))
        by_class = defaultdict(list)
        for row in rows:
            by_class[row.description.kind in _FUTURES or symbol in self._futures].append(row)
        for on_future, own in sorted(by_class.items()):
            accounts = defaultdict(list)
            for row in own:
                accounts[row.account].append(row)
            prices = _FuturesPrices(own) if on_future else None
            holdings = [self._holdings(each, prices) for each in accounts.values()]
            for standing in standings(holdings, self._option_class(symbol, own, on_future)):
                self._note_doubts(standing)
                yield standing

    def _option_class(self, symbol: str, rows: list[Row], on_future: bool) -> OptionClass:
        category = schedule.category_of(str(rows[0].description.asset_class), symbol, on_future)
        figures = self._said(rows, "six_month_volume"), self._said(rows, "shares_outstanding")
        limit = schedule.standard_limit(category, *figures, on_future=on_future)
        if given := self._said(rows, "limit"):
            article = schedule.FUTURES_ARTICLE if on_future else schedule.NOTICE_ARTICLE
            limit = replace(limit, contracts=given, article=article, assumed=False)
        return OptionClass(symbol, category, limit, schedule.THRESHOLDS[category], on_future)

    def _holdings(self, rows: list[Row], prices: "_FuturesPrices | None") -> Holdings:
        holdings = Holdings()
        for row in rows:
            held = row.description
            if held.kind is Kind.ASSET:
                holdings.underlying += row.quantity
                continue
            kind = _KINDS.get(held.kind, held.kind.value)
            series = Series(kind, held.expiry, held.strike, held.unit or ONE, bool(held.values["sponsored"]), held.root)
            holdings.add(series, int(row.quantity), prices.of(row) if prices else None)
            if row.cover is Cover.GUARANTEE and kind == "call":
                self._note(Message("A letter of guarantee covers no call."))
            elif row.cover:
                holdings.deposit(series, -int(row.quantity))
        unsized = [row.description for row in rows if row.description.kind in OPTIONS and not row.description.unit]
        if unsized and holdings.underlying and prices is None:
            holdings.underlying = ZERO
            self._note(
                Message("Without a unit, options on {symbol} are taken as unhedged.", symbol=unsized[0].underlying)
            )
        return holdings

    def _note_doubts(self, standing: LimitStatus) -> None:
        symbol, limit = standing.option_class.underlying, standing.option_class.limit
        if limit.assumed:
            self._note(
                Message(
                    "Rule Six does not state the limit of {symbol} futures: {limit} is assumed. Give it as `limit`.",
                    symbol=symbol,
                    limit=limit.contracts,
                )
            )
        if standing.tally.unpriced:
            self._note(Message("Without the future's price, each option on {symbol} counts whole.", symbol=symbol))

    def _said(self, rows: Sequence[Row], column: str) -> Any:
        """What any of the rows says in a column. Those that say otherwise are refused."""
        saying = [row for row in rows if row.values[column] is not None]
        for row in saying:
            if row.values[column] != saying[0].values[column]:
                self._table.refuse(row.number, column, _disagreement(saying[0]))
        return saying[0].values[column] if saying else None

    def _note(self, note: Message) -> None:
        if note not in self.notes:
            self.notes.append(note)


class _FuturesPrices:
    """An option's own `underlying_price`, or else the one price that the holder's rows give for its future."""

    def __init__(self, rows: Sequence[Row]) -> None:
        described = {row.description for row in rows}
        self._stated = {held.underlying_price for held in described} - {None}
        self._months: defaultdict[date, set[Decimal | None]] = defaultdict(set)
        for held in described:
            if held.kind is Kind.FUTURE and held.expiry and held.price is not None:
                self._months[held.expiry].add(held.price)

    def of(self, row: Row) -> Decimal | None:
        held = row.description
        if held.underlying_price is not None:
            return held.underlying_price
        next_month = min((month for month in self._months if month >= (held.expiry or date.min)), default=date.max)
        prices = self._months.get(held.values["future_expiry"] or next_month) or self._stated
        return next(iter(prices)) if len(prices) == 1 else None


def _disagreement(first: Row) -> Message:
    return Message(
        "Row {row}, of account “{account}”, says otherwise.", row=first.number, account=quoted(first.account)
    )
