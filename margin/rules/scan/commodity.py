"""An account's positions with their risk arrays, whether the desk priced them or a clearing house did."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import TypeAlias

from margin.rules.account import Position
from margin.rules.results import ZERO
from margin.rules.scan.parameters import Parameters
from tabular.wording import Message


@dataclass(frozen=True, slots=True)
class RiskArray:
    """One long contract's loss in each scenario, in Canadian dollars, and its other figures."""

    losses: tuple[Decimal, ...]
    #: What a minimum's rate multiplies. For the desk's own arrays it is the range; for a file's, a count of contracts.
    range: Decimal
    #: The delta, as credits count it: in dollars of the underlying for the desk's own arrays, else in contracts.
    exposure: Decimal
    #: An option's market value. A future, settled each day, has none.
    value: Decimal | None
    #: YYYYMM or YYYYMMDD. An option on futures counts in the month of its futures.
    month: str
    #: The delta, as the spreads between months count it.
    delta: Decimal


Held: TypeAlias = tuple[Position, RiskArray]


@dataclass(frozen=True)
class Commodity:
    """An account's net positions on one underlying: SPAN's combined commodity, and TIMS's class group."""

    symbol: str
    #: What one unit of exposure loses over the price range: the margin interval, or the futures' scan range.
    interval: Decimal
    held: list[Held]
    parameters: Parameters = field(default_factory=Parameters)
    #: Canadian dollars for one unit of the parameters' currency.
    exchange_rate: Decimal = Decimal(1)
    from_file: bool = False

    @property
    def legs(self) -> tuple[Position, ...]:
        return tuple(position for position, _ in self.held)

    def losses(self) -> list[Decimal]:
        return losses_of(self.held)


@dataclass(frozen=True)
class Book:
    """One account, ready to be scanned unless it has gaps."""

    commodities: list[Commodity]
    gaps: tuple[Message, ...] = ()
    notes: tuple[Message, ...] = ()


def losses_of(held: Iterable[Held]) -> list[Decimal]:
    rows = ([position.quantity * loss for loss in array.losses] for position, array in held)
    return [sum(column, ZERO) for column in zip(*rows, strict=True)]
