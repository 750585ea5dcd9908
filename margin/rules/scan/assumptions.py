"""The settings of a scan. The circular does not give the clearing house's own, so the defaults are the desk's."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from enum import StrEnum

from margin.rules.pricing.valuation import PricingRates
from margin.rules.scan.parameters import Leg, Spread, Tier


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

    def spread(self) -> Spread:
        return Spread((Leg(Tier(), "A", commodity=self.first), Leg(Tier(), "B", self.ratio, self.second)), self.rate)


@dataclass(frozen=True)
class TierCharge:
    """Under SPAN, the dollars charged on each spread between two runs of months. Month 0 is the business day's."""

    underlying: str
    first: tuple[int, int]
    second: tuple[int, int]
    #: The units of the underlying on each side of one spread.
    unit: Decimal
    charge: Decimal

    def spread(self, day: date) -> Spread:
        def month(ahead: int) -> str:
            years, months = divmod(day.month - 1 + ahead, 12)
            return f"{day.year + years}{months + 1:02}"

        first, second = (Tier(*map(month, ends)) for ends in (self.first, self.second))
        return Spread((Leg(first, "A", self.unit), Leg(second, "B", self.unit)), self.charge)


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
    #: How many ranges the price moves in SPAN's two extreme scenarios.
    extreme_multiple: Decimal = Decimal(2)
    #: The share of the loss that counts in SPAN's two extreme scenarios.
    extreme_weight: Decimal = Decimal("0.35")
    #: The share of the range charged on what is long in one month and short in another.
    calendar_rate: Decimal = Decimal("0.1")
    #: In order of priority. What they leave pays the calendar rate.
    tier_charges: tuple[TierCharge, ...] = ()
    #: The minimum charge on each short option under SPAN, as a share of the range.
    short_option_minimum: Decimal = Decimal("0.05")
    #: The minimum charge on each contract under TIMS, as a share of the range.
    contract_minimum: Decimal = Decimal("0.025")
    #: Credits between commodities, in order of priority.
    credits: tuple[Credit, ...] = ()
    #: A credit takes a position's price risk as at most that of futures with the same delta.
    cap_credits: bool = False
    product_groups: tuple[ProductGroup, ...] = ()
    #: Unrounded margin intervals by symbol. With None, each underlying's own margin rate serves.
    intervals: Mapping[str, Decimal] | None = None
