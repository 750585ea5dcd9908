"""Prices, rates and facts from other files (`--market`), for the rows of a portfolio that lack them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import Any

from margin.portfolio.columns import COLUMNS, UNDERLYING_COLUMNS
from margin.portfolio.knowledge import CURRENCY_PRODUCTS, Knowledge, ProductFacts, Security, usual_product
from margin.portfolio.naming import CONTRACTS, FUTURES, PLAIN_KIND, Named, name
from margin.portfolio.securities import DEBT
from margin.portfolio.survey import DESCRIBING
from margin.portfolio.table import PortfolioTable
from margin.portfolio.words import CURRENCY_CODES, HOME_CURRENCY, Kind
from margin.rules.instruments import AssetClass
from rates.sources.files import read_closes
from rates.sources.headings import symbol_of
from tabular.conventions import UNSTATED, Conventions
from tabular.problems import BadFile, BadValue, Problem, quoted
from tabular.reader import Table
from tabular.sheets import Source
from tabular.symbols import ticker_key
from tabular.wording import Message

MARGINS = ("exchange_margin", "hedger_margin", "spread_margin")
_OF_A_SECURITY = [column.key for column in UNDERLYING_COLUMNS]
_OF_A_PRODUCT = ("unit", "clearing", "style", "sponsored", "cash_settled", "futures_exchange", "warrant_margin_rate")
_OF_A_SERIES = ("price", "volatility", "future_expiry")
_FACTS = {*_OF_A_SECURITY, *_OF_A_PRODUCT, *MARGINS, "price", "class", "security_type"}
_FAMILIES = {Kind.FUTURE_PUT: Kind.FUTURE_CALL, Kind.PUT: Kind.CALL}

Facts = dict[str, Any]


class MarketFiles(Knowledge):
    """The facts in the market files for `day`, or for no day.

    An earlier day's price never stands in for a missing one.
    """

    def __init__(
        self, day: date, files: Sequence[tuple[str, Source]] = (), conventions: Conventions = UNSTATED
    ) -> None:
        self._day = day
        stated = replace(conventions, defaults={})
        self.notes: list[Message] = []
        self._securities: defaultdict[str, dict[Security, Facts]] = defaultdict(dict)
        self._products: defaultdict[tuple[str, Kind], Facts] = defaultdict(dict)
        self._series: defaultdict[tuple[Any, ...], Facts] = defaultdict(dict)
        self._underlyings: dict[tuple[str, bool], str] = {}
        self._months: dict[tuple[str, int, int], date] = {}
        self._sources: dict[tuple[int, str], tuple[str, int]] = {}
        for file_name, source in files:
            # What is stated may be meant for the portfolio alone, so it applies only to a file that needs it.
            self._file = file_name
            self._conventions = UNSTATED if stated == UNSTATED or _reads_alone(day, source) else stated
            try:
                self._read(source)
            except BadFile as error:
                raise BadFile([self._in_this_file(problem) for problem in error.problems]) from None

    def _in_this_file(self, problem: Problem) -> Problem:
        return Problem(None, None, Message("In {file}: {fault}", file=quoted(self._file), fault=problem.message))

    def securities(self, ticker: str) -> Sequence[Security]:
        return list(self._securities.get(ticker_key(ticker), ()))

    def facts(self, security: Security) -> Mapping[str, Any]:
        found: Facts = {}
        is_currency = security.asset_class is AssetClass.CURRENCY
        for each, facts in self._securities.get(ticker_key(security.symbol), {}).items():
            same_listing = None in (each.currency, security.currency) or each.currency == security.currency
            if (each.asset_class is AssetClass.CURRENCY) == is_currency and (is_currency or same_listing):
                found = facts | found
        return found

    def product(self, named: Named) -> ProductFacts | None:
        underlying = self._underlyings.get((named.root or "", named.kind in FUTURES))
        if named.root is None or underlying is None:
            return None
        usual = usual_product(named) or ProductFacts(named.root)
        return replace(usual, underlying=replace(usual.underlying or Security(""), symbol=underlying))

    def futures_expiry(self, root: str, year: int, month: int) -> date | None:
        return self._months.get((root, year, month))

    def contract_facts(self, named: Named, root: str, underlying: str) -> Mapping[str, Any]:
        assert named.kind
        family, own = _FAMILIES.get(named.kind, named.kind), ticker_key(root or underlying)
        of_the_underlying = self._products.get((ticker_key(underlying), family), {})
        # Another root on the same underlying may be of another size.
        general = {key: value for key, value in of_the_underlying.items() if key != "unit" or named.kind in FUTURES}
        series = self._series.get(_series_key(named, own), {})
        if named.values["clearing"] == "otc" and series.get("clearing") != "otc":
            series = {}
        return general | self._products.get((own, family), {}) | series

    def _read(self, source: Source) -> None:
        table = None
        with suppress(BadFile):
            table = PortfolioTable(source, COLUMNS, self._conventions)
        found = table.header.found if table else set()
        if table and found & {"symbol", "underlying", "product"} and found & _FACTS:
            used = self._read_table(table)
        else:
            used = self._read_closes(source, is_a_table=table is not None)
        if not used:
            self.notes.append(Message("{file} has nothing for {day}.", file=quoted(self._file), day=self._day))

    def _read_closes(self, source: Source, *, is_a_table: bool) -> int:
        try:
            prices = read_closes(source, self._conventions)
            prices.check()
        except BadFile:
            if not is_a_table:
                # This raises the fault of a table of facts, if the file was meant as one.
                PortfolioTable(source, COLUMNS, self._conventions)
            raise
        closes = {symbol: days[self._day] for symbol, days in prices.series.items() if self._day in days}
        for symbol, close in closes.items():
            security = Security(symbol, AssetClass.CURRENCY if symbol in CURRENCY_CODES else None)
            self._record(self._facts_of(security), {"underlying_price": close.price}, close.row, symbol)
        return len(closes)

    def _read_table(self, table: Table) -> int:
        used, has_currencies = 0, "currency" in table.header.found
        title_day = getattr(table, "day", None)
        for number, values in table:
            if (values["date"] or title_day or self._day) != self._day:
                continue
            try:
                self._take(name({key: values[key] for key in DESCRIBING}), number, has_currencies)
                used += 1
            except BadValue as error:
                table.refuse(number, error.column, error.cause)
        table.check()
        return used

    def _take(self, named: Named, number: int, has_currencies: bool) -> None:
        values = named.values
        if named.kind in (Kind.CASH, Kind.FORWARD, Kind.MEMBER, Kind.SPECIAL):
            return
        root = named.root or values["product"]
        ticker = named.ticker or CURRENCY_PRODUCTS.get(root) or root
        if not ticker:
            raise BadValue(Message("A value is required."), "underlying")
        is_contract = named.kind in CONTRACTS
        if not is_contract and values["strike"]:
            raise BadValue(Message("A value is required."), "kind")
        if named.ticker or named.asset_class or any(values[key] is not None for key in _OF_A_SECURITY):
            self._take_security(named, symbol_of(ticker), number, has_currencies)
        families = self._families(named)
        if root and named.ticker and root != named.ticker:
            self._underlyings.update({(root, family in FUTURES): named.ticker for family in families})
        own = ticker_key(CURRENCY_PRODUCTS.get(root, root) or ticker)
        if is_contract and (values["expiry"] or named.month):
            self._take_series(named, own, number)
        else:
            for family in families:
                given = {key: values[key] for key in (*_OF_A_PRODUCT, *(MARGINS if family in FUTURES else ()))}
                self._record(self._products[own, family], given, number, own)

    def _families(self, named: Named) -> list[Kind]:
        """Return the contracts that a row speaks of. Margins by the contract are those of futures."""
        if named.kind in CONTRACTS:
            return [_FAMILIES.get(named.kind, named.kind)]
        if named.values["exchange_margin"] is not None:
            return [Kind.FUTURE]
        # The unit of a share itself is 1, which says nothing of its options.
        return [] if named.values["unit"] == 1 else [Kind.CALL, Kind.FUTURE]

    def _take_security(self, named: Named, ticker: str, number: int, has_currencies: bool) -> None:
        values = named.values
        facts = {key: values[key] for key in _OF_A_SECURITY}
        is_currency = named.asset_class is AssetClass.CURRENCY or (not named.asset_class and ticker in CURRENCY_CODES)
        if named.kind not in CONTRACTS and facts["underlying_price"] is None:
            facts["underlying_price"] = None if is_currency and values["price"] == 1 else values["price"]
        if named.kind in FUTURES and not is_currency and values["expiry"]:
            facts["underlying_price"] = None  # it is that month's, and goes with the series
        if named.kind not in CONTRACTS and named.asset_class in DEBT:
            facts["bond_maturity"] = facts["bond_maturity"] or values["expiry"]
        if (facts["underlying_price"] or 0) < 0 or (is_currency and facts["underlying_price"] == 0):
            raise BadValue(Message("{value} is not above zero.", value=facts["underlying_price"]), "underlying_price")
        currency = values["currency"] or (HOME_CURRENCY if has_currencies else None)
        security = (
            Security(ticker, AssetClass.CURRENCY) if is_currency else Security(ticker, named.asset_class, currency)
        )
        self._record(self._facts_of(security), facts, number, ticker)
        if currency not in (None, HOME_CURRENCY, ticker):
            given = {"underlying_price": values["currency_price"], "margin_rate": values["currency_margin_rate"]}
            self._record(self._facts_of(Security(currency, AssetClass.CURRENCY)), given, number, currency)

    def _take_series(self, named: Named, own: str, number: int) -> None:
        values = named.values
        if named.kind is Kind.FUTURE:
            month, expiry = named.month, values["expiry"]
            if month and expiry:
                self._months[own, month.year(expiry), month.month] = expiry
            elif expiry:
                self._months[own, expiry.year, expiry.month] = expiry
        keys = (*_OF_A_SERIES, *_OF_A_PRODUCT, *MARGINS, *(("underlying_price",) if named.kind in FUTURES else ()))
        self._record(self._series[_series_key(named, own, self._day)], {key: values[key] for key in keys}, number, own)

    def _facts_of(self, security: Security) -> Facts:
        return self._securities[ticker_key(security.symbol)].setdefault(security, {})

    def _record(self, facts: Facts, given: Mapping[str, Any], row: int, subject: str) -> None:
        """Record a row's facts. A file may not contradict itself; between two files, the first is used."""
        for key, value in given.items():
            if value is None:
                continue
            file, first = self._sources.setdefault((id(facts), key), (self._file, row))
            if facts.setdefault(key, value) == value:
                continue
            if file == self._file:
                raise BadValue(Message("Row {row} gives other values for the same thing.", row=first), key)
            note = Message("Two market files differ on {name}. The first is used.", name=quoted(subject))
            if note not in self.notes:
                self.notes.append(note)


def _reads_alone(day: date, source: Source) -> bool:
    try:
        MarketFiles(day, [("", source)])
    except BadFile:
        return False
    return True


def _series_key(named: Named, root: str, day: date | None = None) -> tuple[Any, ...]:
    """Return the key of a series. Futures go by their month, since files differ on which day of it they expire."""
    assert named.kind
    expiry, month = named.values["expiry"], named.month
    if named.kind is not Kind.FUTURE:
        return root, PLAIN_KIND.get(named.kind, named.kind), expiry, named.values["strike"]
    if expiry is None and month:
        return root, named.kind, month.year(day or date.min), month.month
    return root, named.kind, expiry.year, expiry.month
