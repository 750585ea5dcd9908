"""The numbers of Rule Six, each with its article and the date of the text that states it."""

from dataclasses import dataclass, replace
from datetime import date, time
from enum import StrEnum

from rates.calendar.days import Calendar


class Category(StrEnum):
    """The kinds of option class to which the rule gives a limit or a threshold of their own."""

    SHARE = "share"
    INDEX_UNIT = "index_unit"
    DEBT = "debt"
    INDEX = "index"
    CURRENCY = "currency"
    BOND_FUTURE = "bond_future"
    ACCEPTANCE_FUTURE = "acceptance_future"


@dataclass(frozen=True)
class Figure:
    contracts: int
    article: str
    since: date
    # True for a figure that stands in for one that the rule does not state.
    assumed: bool = False


@dataclass(frozen=True)
class Tier:
    """A position-limit tier.

    A share reaches it on six-month volume alone, or on less volume with enough shares outstanding.
    """

    limit: Figure
    volume: int
    lesser_volume: int
    outstanding: int

    def admits(self, volume: int, outstanding: int | None) -> bool:
        if volume >= self.volume:
            return True
        return volume >= self.lesser_volume and outstanding is not None and outstanding >= self.outstanding


_LIMITS_TEXT = date(2002, 1, 28)
_REPORTS_TEXT = date(2004, 12, 3)
_CURRENCY_CIRCULAR = date(2005, 3, 3)
_MILLION = 1_000_000

LOWEST_TIER = Figure(13_500, "6651 B) 1 a)", _LIMITS_TEXT)
HIGHER_TIERS = (
    Tier(Figure(75_000, "6651 B) 1 e)", _LIMITS_TEXT), 100 * _MILLION, 75 * _MILLION, 300 * _MILLION),
    Tier(Figure(60_000, "6651 B) 1 d)", _LIMITS_TEXT), 80 * _MILLION, 60 * _MILLION, 240 * _MILLION),
    Tier(Figure(31_500, "6651 B) 1 c)", _LIMITS_TEXT), 40 * _MILLION, 30 * _MILLION, 120 * _MILLION),
    Tier(Figure(22_500, "6651 B) 1 b)", _LIMITS_TEXT), 20 * _MILLION, 15 * _MILLION, 40 * _MILLION),
)
TIERED = frozenset({Category.SHARE, Category.INDEX_UNIT})
NAMED_FUTURES = frozenset({Category.BOND_FUTURE, Category.ACCEPTANCE_FUTURE})

LIMITS = {
    Category.SHARE: LOWEST_TIER,
    Category.INDEX_UNIT: LOWEST_TIER,
    Category.DEBT: Figure(8_000, "6651 B) 2", _LIMITS_TEXT),
    Category.INDEX: Figure(50_000, "6651 B) 3", _LIMITS_TEXT),
    Category.CURRENCY: Figure(75_000, "6651 B) 6", _CURRENCY_CIRCULAR),
}
FUTURES_ARTICLE = "6651 B) 4"
NOTICE_ARTICLE = "6651 C) 3"

THRESHOLDS = {
    Category.SHARE: Figure(250, "6654 a) i)", _REPORTS_TEXT),
    Category.DEBT: Figure(250, "6654 a) i)", _REPORTS_TEXT),
    Category.INDEX_UNIT: Figure(500, "6654 a) i)", _REPORTS_TEXT),
    Category.INDEX: Figure(1_500, "6654 a) ii)", _REPORTS_TEXT),
    Category.CURRENCY: Figure(500, "6654 a) iii)", _CURRENCY_CIRCULAR),
    Category.BOND_FUTURE: Figure(250, "6654 a) iv)", _REPORTS_TEXT),
    Category.ACCEPTANCE_FUTURE: Figure(300, "6654 a) v)", _REPORTS_TEXT),
}

# The trading unit in which a limit is stated. Debt and futures have none in the rule.
STANDARD_UNITS = {Category.SHARE: 100, Category.INDEX_UNIT: 100, Category.INDEX: 100, Category.CURRENCY: 10_000}

# The Bourse's futures, and the symbols of the options on them.
ACCEPTANCE_SYMBOLS = frozenset({"BAX", "OBX"})
FUTURES_SYMBOLS = ACCEPTANCE_SYMBOLS | {"CGB", "CGF", "CGZ", "LGB", "OGB", "SXF"}

_CATEGORIES = {
    "equity": Category.SHARE,
    "index_unit": Category.INDEX_UNIT,
    "index": Category.INDEX,
    "currency": Category.CURRENCY,
    "bond": Category.DEBT,
    "treasury_bill": Category.DEBT,
    "interest_rate": Category.DEBT,
}

# Under the daily regime, SXF and SXM together. The Bourse's other thresholds are still those above.
INDEX_FUTURES_THRESHOLD = 1_000
DAILY_DEADLINE = time(9)

DAYS_TO_REPORT = 3  # 6654 a)
DAYS_TO_ASK_EXEMPTION = 1  # 6651 E)


def category_of(asset_class: str, symbol: str, on_future: bool) -> Category:
    category = _CATEGORIES[asset_class]
    if not on_future or category is not Category.DEBT:
        return category
    is_acceptance = asset_class == "interest_rate" or symbol in ACCEPTANCE_SYMBOLS
    return Category.ACCEPTANCE_FUTURE if is_acceptance else Category.BOND_FUTURE


def standard_limit(
    category: Category, volume: int | None = None, outstanding: int | None = None, *, on_future: bool = False
) -> Figure:
    """Return a class's position limit under article 6651 B). A share of unknown volume gets no higher tier."""
    if on_future:
        # Rule Six does not state a future's own limit, so the limit for options on the same underlying is used.
        stand_in = standard_limit(Category.DEBT if category in NAMED_FUTURES else category, volume, outstanding)
        return replace(stand_in, article=FUTURES_ARTICLE, assumed=True)
    if category in TIERED and volume is not None:
        return next((tier.limit for tier in HIGHER_TIERS if tier.admits(volume, outstanding)), LOWEST_TIER)
    return LIMITS[category]


def report_due(day: date, calendar: Calendar) -> date:
    """Article 6654 a): the third business day after the last business day of the week that holds `day`."""
    return calendar.add(calendar.last_of_week(day), DAYS_TO_REPORT)


def exemption_request_due(excess_day: date, calendar: Calendar) -> date:
    """Article 6651 E): the day following the excess, read as the next business day."""
    return calendar.add(excess_day, DAYS_TO_ASK_EXEMPTION)
