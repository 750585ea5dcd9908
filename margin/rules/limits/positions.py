"""What is counted: the contracts that one account holds on one underlying."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from margin.rules.limits.schedule import STANDARD_UNITS, Category, Figure

ZERO = Decimal(0)
ONE = Decimal(1)
HALF = Decimal("0.5")


class Side(StrEnum):
    """Article 6651 C) 1. Bullish: long calls and short puts. Bearish: short calls and long puts."""

    BULLISH = "bullish"
    BEARISH = "bearish"


class Series(NamedTuple):
    """A call, a put or a future."""

    kind: str
    expiry: date | None
    strike: Decimal | None
    unit: Decimal
    sponsored: bool = False
    root: str = ""  # two roots with the same terms are two series, which do not net

    def side(self, quantity: int) -> Side:
        return Side.BULLISH if (quantity > 0) != (self.kind == "put") else Side.BEARISH


@dataclass(frozen=True)
class OptionClass:
    """The options on one underlying, and the numbers that hold for them on a day."""

    underlying: str
    category: Category
    limit: Figure
    threshold: Figure
    on_future: bool = False
    # The unit in which a notice states the limit. Every option of the class then counts in that unit.
    limit_unit: Decimal | None = None

    def size(self, series: Series) -> Decimal:
        """How many standard contracts one contract of the series is worth (article 6651 B 5)."""
        if series.kind == "future" or self.on_future:
            return ONE
        if self.limit_unit:
            return series.unit / self.limit_unit
        standard = STANDARD_UNITS.get(self.category)
        return series.unit / standard if series.sponsored and standard else ONE


@dataclass
class Holdings:
    """One account's position on one underlying. Rows of a series net as they are added."""

    contracts: dict[Series, int] = field(default_factory=dict)
    deposited: dict[Series, int] = field(default_factory=dict)
    underlying: Decimal = ZERO
    futures_prices: dict[Series, Decimal] = field(default_factory=dict)

    def add(self, series: Series, quantity: int, futures_price: Decimal | None = None) -> None:
        self.contracts[series] = self.contracts.get(series, 0) + quantity
        if futures_price is not None:
            self.futures_prices[series] = futures_price

    def deposit(self, series: Series, contracts: int) -> None:
        """Record short contracts that an escrow receipt or, for a put, a letter of guarantee covers."""
        self.deposited[series] = self.deposited.get(series, 0) + contracts
