"""What SPAN needs besides the arrays. A clearing house's file and the desk's assumptions both come to this form."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

#: For each scenario, the one with the same price and the other volatility. The extremes pair with themselves.
PAIRS = (1, 0, 3, 2, 5, 4, 7, 6, 9, 8, 11, 10, 13, 12, 14, 15)


@dataclass(frozen=True, slots=True)
class Tier:
    """A run of contract months. Each end is YYYYMM or YYYYMMDD, or empty if it is open."""

    first: str = ""
    last: str = ""

    def covers(self, month: str) -> bool:
        return month >= self.first[: len(month)] and month[: len(self.last)] <= self.last


@dataclass(frozen=True, slots=True)
class Leg:
    tier: Tier
    side: str  # A or B. Legs on one side have deltas of one sign
    ratio: Decimal = Decimal(1)
    commodity: str = ""  # of a spread between commodities
    rate: Decimal | None = None  # the leg's own credit rate


@dataclass(frozen=True, slots=True)
class Spread:
    """A charge for each spread between months, or a credit between commodities."""

    legs: tuple[Leg, ...]
    rate: Decimal
    flat: bool = False  # a credit's rate is an amount a spread, not a share of the price risk
    early: bool = False  # a super spread: a credit that is formed before the spreads between months
    uncomputed: str = ""  # the file's name for a method that the desk does not compute


#: The legs of a spread between any long month and any short one.
ANY_TWO_MONTHS = (Leg(Tier(), "A"), Leg(Tier(), "B"))


@dataclass(frozen=True, slots=True)
class SpotCharge:
    tier: Tier
    spread_rate: Decimal
    outright_rate: Decimal


@dataclass(frozen=True, slots=True)
class Minimum:
    tier: Tier
    rate: Decimal


class PriceRisk(StrEnum):
    """How the price risk of one delta is found, for a credit. The values are those of the XML layout."""

    WEIGHTED = "NORMAL"
    CAPPED = "SCANRANGE_CAP"
    RANGE = "SCANRANGE"


@dataclass(frozen=True, slots=True, kw_only=True)
class Parameters:
    """One combined commodity's parameters. Amounts are in its currency."""

    currency: str = "CAD"
    scan_tiers: tuple[Tier, ...] = ()
    tier_method: str = ""  # the positional layout's code for the use of its tiers, which the desk does not tell apart
    spreads: tuple[Spread, ...] = ()  # in the order in which they are formed
    spot_charges: tuple[SpotCharge, ...] = ()
    minimums: tuple[Minimum, ...] = ()  # a short option takes the first that covers its month
    greater_side: bool = False  # the minimum counts the greater of the short calls and the short puts, not both
    price_risk: PriceRisk = PriceRisk.WEIGHTED
    factor: Decimal = Decimal(1)  # for a clearing member's own account
    pairs: tuple[int, ...] = PAIRS
