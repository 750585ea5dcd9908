"""Finds the series that a row names, for the tables that are about series: prices, covers and the like."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from functools import cached_property
from typing import Any

from django.utils import timezone

from accounts.models import Participant
from margin.books.desk_knowledge import DeskKnowledge, KnownRecords
from margin.books.records import Records
from margin.portfolio import columns
from margin.portfolio.checks import check_not_expired
from margin.portfolio.description import Description
from margin.portfolio.knowledge import MissingFact, Security
from margin.portfolio.naming import CONTRACTS
from margin.portfolio.rows import Reader
from margin.portfolio.words import HOME_CURRENCY
from margin.rules.instruments import AssetClass
from rates.models import Underlying
from rates.products.models import Series
from tabular.columns import Column
from tabular.kinds.load import Load
from tabular.kinds.references import unknown
from tabular.problems import BadValue
from tabular.reader import Row, Table
from tabular.symbols import SYMBOL_COLUMN
from tabular.wording import Message

# A series is named by its symbol, or by its terms.
SERIES_TERMS = (columns.KIND, columns.PRODUCT, columns.EXPIRY, columns.STRIKE)
INSTRUMENT = (
    *(SYMBOL_COLUMN, columns.KIND, columns.PRODUCT, columns.UNDERLYING, columns.EXPIRY, columns.STRIKE),
    *(columns.UNIT, columns.FUTURE_EXPIRY, columns.CLEARING, columns.CURRENCY),
)
SERIES_PATHS = ("kind", "product__symbol", "expiry", "strike")


class Instruments:
    """Takes rows read with the `INSTRUMENT` columns. Without `write`, a new series gets a key below zero.

    A new series is the desk's if its staff send it. With `participant`, that firm's own records may be named too.
    """

    def __init__(self, load: Load, *, write: bool = True, participant: Participant | None = None) -> None:
        self._load = load
        self._register = KnownRecords(participant.pk if participant else None)
        self._records = Records(load, self._register, write=write, for_the_desk=not load.for_a_firm)
        self.listed = self._records.listed
        self._readers: dict[date, Reader] = {}

    @cached_property
    def _reader(self) -> Reader:
        assert self._load.table
        return Reader(self._load.table)

    def describe(self, values: Mapping[str, Any], day: date | None = None) -> Description:
        """Return what a row holds, or raise `BadValue`. The strike is judged against the close of `day`."""
        day = day or timezone.localdate()
        if day not in self._readers:
            self._readers[day] = self._reader.on(day, DeskKnowledge(self._load, day, self._register))
        try:
            return self._readers[day].describe(values)
        except MissingFact as error:
            raise unknown(error.subject, "symbol" if values["symbol"] else "underlying") from None

    def settle_kind(self, values: Mapping[str, Any]) -> str:
        """Return what the row holds."""
        return self.describe(values).kind.removeprefix("future_")

    def underlying(self, values: Mapping[str, Any]) -> Underlying:
        description = self.describe(values)
        return self._records.underlying(description.security, description.column_of("underlying"))

    def related(self, name: str | None, key: str, asset_class: str) -> Underlying | None:
        """Return a forward's other currency or a basket's index. Canadian dollars need no record."""
        if name is None or (name.upper(), asset_class) == (HOME_CURRENCY, AssetClass.CURRENCY):
            return None
        return self._records.underlying(Security(name.upper(), AssetClass(asset_class), HOME_CURRENCY), key)

    def series(self, values: Mapping[str, Any], day: date | None = None) -> Series:
        """Return the series that a row names. With `day`, it must not have expired by then."""
        description = self.describe(values, day)
        if description.kind not in CONTRACTS:
            raise BadValue(Message("Options, futures or warrants are expected here."), "kind")
        if day:
            check_not_expired(description, day)
        return self._records.series(description)


def resolved(
    load: Load, columns: Sequence[Column], resolve: Callable[[dict[str, Any]], object], table: Table | None = None
) -> Iterator[Row]:
    """The file's rows, each completed by `resolve`, which may refuse it, or return False to leave it out."""
    for row in load.rows_of(table) if table else load.rows(columns):
        try:
            if resolve(row.values) is not False:
                yield row
        except BadValue as error:
            load.refuse(row.number, error.column, error.cause)
