"""What a SPAN file holds, in either layout. The part that one account uses has the same form."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import lru_cache

from margin.rules.scan.parameters import Parameters, Spread
from margin.rules.storage import number_text
from tabular.problems import BadFile, quoted
from tabular.wording import Message

SCENARIO_COUNT = 16
FUTURES = "FUT"
OPTIONS_ON_FUTURES = "OOF"
OPTIONS_ON_PHYSICALS = "OOP"


@dataclass(slots=True, kw_only=True)
class Series:
    """One futures contract, or the options of one product and expiry."""

    exchange: str
    product: str
    contract_type: str
    period: str  # YYYYMM, then any day or week code
    month: str  # the period in which its delta counts: that of its futures, if it has any
    commodity: str = ""
    expiry: str = ""  # YYYYMMDD, if the file states it
    unit: Decimal | None = None  # the contract value factor
    multiplier: Decimal = Decimal(1)  # of each loss
    delta_scale: Decimal = Decimal(1)
    scan_range: Decimal | None = None  # of its futures, for one delta
    futures_style: bool = False  # an option that is settled each day, and so has no value
    uncomputed: str = ""  # the file's name for a feature that keeps the desk from using it
    #: By `contract_key`, sixteen losses and the composite delta. They stay text until an account holds the contract.
    arrays: dict[str, str] = field(default_factory=dict)

    def array(self, key: str) -> tuple[list[Decimal], Decimal]:
        """Return a contract's losses and its scaled delta."""
        # The positional layout writes a sign after its number.
        words = (word[-1] + word[:-1] if word[-1] in "+-" else word for word in self.arrays[key].split())
        *losses, delta = map(Decimal, words)
        return [loss * self.multiplier for loss in losses], delta * self.delta_scale


@dataclass(frozen=True, slots=True)
class Conversion:
    source: str
    target: str
    rate: Decimal


@dataclass(frozen=True, kw_only=True)
class RiskFile:
    house: str
    day: date
    intraday: bool = False
    series: tuple[Series, ...] = ()
    commodities: dict[str, Parameters] = field(default_factory=dict)
    credits: tuple[Spread, ...] = ()  # in order of priority
    conversions: tuple[Conversion, ...] = ()
    #: No credit rate is above 1, so all are read as fractions. The XML layout's unit is not known.
    fractional_credits: bool = False

    @property
    def contract_count(self) -> int:
        return sum(len(series.arrays) for series in self.series)


@lru_cache(maxsize=65536)
def contract_key(right: str, strike: str) -> str:
    """Return an option's key in its series, as `C410.5`. The key of a futures contract is empty."""
    return right + number_text(Decimal(strike) + 0)


def repeated(product: str, period: str, key: str = "") -> BadFile:
    name = quoted(f"{product} {period} {key}".strip())
    return BadFile.because(Message("The risk file lists {name} twice.", name=name))


def check_and_complete(series: Iterable[Series]) -> tuple[Series, ...]:
    """Refuse a file with no arrays, and give each series the scan range that the arrays of its futures show."""
    kept = tuple(each for each in series if each.arrays)
    if not kept:
        raise BadFile.because(Message("The risk file has no arrays of futures or options."))
    ranges: dict[tuple[str, str], Decimal] = {}
    for each in kept:
        if each.contract_type == FUTURES:
            losses, delta = each.array("")
            if delta:
                whole, place = abs((losses[12] - losses[10]) / 2 / delta), (each.commodity, each.month)
                each.scan_range, ranges[place] = whole, min(whole, ranges.get(place, whole))
    for each in kept:
        if each.contract_type != FUTURES:
            each.scan_range = ranges.get((each.commodity, each.month), each.scan_range)
    return kept


def business_day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise BadFile.because(Message("The risk file does not state a valid business day.")) from None
