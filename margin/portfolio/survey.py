"""What one row of a file leaves to another. The file is gone through a second time only if a row needs that."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from operator import itemgetter
from typing import Any

from margin.portfolio.columns import INSTRUMENT_COLUMNS, UNDERLYING_COLUMNS
from margin.portfolio.knowledge import Security
from margin.portfolio.naming import CONTRACTS, FUTURES, Named, name
from margin.portfolio.words import HOME_CURRENCY, Kind
from margin.rules.instruments import AssetClass
from tabular.problems import BadValue
from tabular.reader import Table
from tabular.symbols import ticker_key

DESCRIBING = [column.key for column in (*INSTRUMENT_COLUMNS, *UNDERLYING_COLUMNS)]
_holding_of = itemgetter("participant", "date", "account", "symbol", "underlying", "strike", "expiry")


@dataclass(slots=True)
class Mentions:
    """All that a file's rows say of one ticker."""

    symbol: str = ""
    classes: set[AssetClass] = field(default_factory=set)
    currencies: set[str] = field(default_factory=set)
    prices: dict[str | None, Decimal] = field(default_factory=dict)  # by the currency that the row gives
    has_rate: bool = False


class Survey:
    def __init__(self, table: Table) -> None:
        self._table = table
        found = table.header.found
        self.describing = itemgetter("kind", "symbol", *(key for key in DESCRIBING if key in found))

    def of(self, ticker: str) -> Mentions:
        return self._mentions.get(ticker_key(ticker)) or Mentions()

    def price_of(self, security: Security) -> Decimal | None:
        prices = self.of(security.symbol).prices
        return prices.get(security.currency) or prices.get(None)

    def holds(self, ticker: str) -> bool:
        """Say whether a row names this ticker as a security, and not only as a root."""
        return ticker_key(ticker) in self._held

    def ticker_behind(self, root: str) -> str | None:
        """Return the ticker that an option's root spells without its punctuation, as BRKB does BRK.B."""
        return self._unpunctuated.get(root) if not self.holds(root) else None

    def unit_of(self, root: str, kind: Kind) -> Decimal | None:
        """Return the one unit that other rows give for this root."""
        units = self._units.get((root, kind in FUTURES), ()) if "unit" in self._table.header.found else ()
        return next(iter(units)) if len(units) == 1 else None

    def has_summary(self, lot: Mapping[str, Any]) -> bool:
        """Tell whether the file has a summary row for a lot.

        A lot that names no security belongs to the one above it.
        """
        return _holding_of(lot) in self._summaries or not (lot["symbol"] or lot["underlying"])

    @cached_property
    def _summaries(self) -> set[tuple[Any, ...]]:
        return {_holding_of(values) for _, values in self._table.again() if values["level"] != "lot"}

    @cached_property
    def _rows(self) -> list[Named]:
        return list(self._distinct_rows())

    def _distinct_rows(self) -> Iterator[Named]:
        seen = set()
        for _, values in self._table.again():
            if (said := self.describing(values)) not in seen:
                seen.add(said)
                with suppress(BadValue):
                    yield name({key: values.get(key) for key in DESCRIBING})

    @cached_property
    def _held(self) -> dict[str, str]:
        return {ticker_key(row.ticker): row.ticker for row in self._rows if row.ticker}

    @cached_property
    def _unpunctuated(self) -> dict[str, str]:
        return {key.replace(".", ""): ticker for key, ticker in self._held.items()}

    @cached_property
    def _units(self) -> dict[tuple[str, bool], set[Decimal]]:
        units = defaultdict(set)
        for row in self._rows:
            if (root := row.root or row.ticker) and row.values["unit"] and row.kind in CONTRACTS:
                units[root, row.kind in FUTURES].add(row.values["unit"])
        return units

    @cached_property
    def _mentions(self) -> dict[str, Mentions]:
        mentions: dict[str, Mentions] = {}
        for row in self._rows:
            ticker, values = row.ticker or row.root, row.values
            if not ticker or row.kind is Kind.CASH:
                continue
            said = mentions.setdefault(ticker_key(ticker), Mentions(ticker))
            if row.asset_class:
                said.classes.add(row.asset_class)
            if values["currency"] or row.is_explicit:
                said.currencies.add(values["currency"] or HOME_CURRENCY)
            is_priced = row.kind in (None, Kind.ASSET) and row.asset_class is not AssetClass.CURRENCY
            if row.kind not in FUTURES and (price := values["underlying_price"] or (is_priced and values["price"])):
                said.prices.setdefault(values["currency"], price)
            said.has_rate |= values["margin_rate"] is not None
        return mentions
