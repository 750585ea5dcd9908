"""The settings of a scan. The circular does not give the clearing house's own, so the defaults are the desk's."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum

from margin.rules.pricing.valuation import PricingRates


class Method(StrEnum):
    SPAN = "span"
    TIMS = "tims"


@dataclass(frozen=True)
class Credit:
    """Under SPAN, the share of their price risk that opposite positions in two commodities are spared (9003)."""

    first: str
    second: str
    rate: Decimal
    #: Dollars of the second commodity that hedge one dollar of the first.
    ratio: Decimal = Decimal(1)


@dataclass(frozen=True)
class ProductGroup:
    """Under TIMS, classes whose gains count against each other's losses, at a rate (9003)."""

    name: str
    members: tuple[str, ...]
    offset_rate: Decimal


@dataclass(frozen=True, kw_only=True)
class Assumptions:
    """The settings of SPAN and TIMS. Every rate is a fraction.

    A contract's *range* is its margin interval times its underlying's value.
    """

    market: PricingRates = field(default_factory=PricingRates)
    #: SPAN moves each volatility by this share of itself.
    volatility_range: Decimal = Decimal("0.2")
    #: The share of the loss that counts in SPAN's two extreme scenarios.
    extreme_weight: Decimal = Decimal("0.35")
    #: The share of the range charged on what is long in one month and short in another.
    calendar_rate: Decimal = Decimal("0.1")
    #: The minimum charge on each short option under SPAN, as a share of the range.
    short_option_minimum: Decimal = Decimal("0.05")
    #: The minimum charge on each contract under TIMS, as a share of the range.
    contract_minimum: Decimal = Decimal("0.025")
    #: Credits between commodities, in order of priority.
    credits: tuple[Credit, ...] = ()
    product_groups: tuple[ProductGroup, ...] = ()
    #: Unrounded margin intervals by symbol. With None, each underlying's own margin rate serves.
    intervals: Mapping[str, Decimal] | None = None
