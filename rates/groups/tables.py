"""The rates that article 7210 gives each group. Usable without Django."""

from dataclasses import dataclass
from decimal import Decimal

# Paragraph 5 A) sets no criterion for group 4, so it holds every currency that is in no other.
RESIDUAL_GROUP = 4


@dataclass(frozen=True, slots=True)
class GroupRates:
    """One column of the article's tables, in per cent."""

    spot: Decimal  # 1 A); the floor of a computed rate
    term: Decimal  # 1 A); for a year
    maximum_term: Decimal  # 2 B) iii)
    offset_cap: Decimal  # 2 B) iv) iii) b)


def _table(*spot_rates: str) -> dict[int, GroupRates]:
    columns = zip(spot_rates, ("1", "3", "5", "12.5"), ("4", "7", "10", "25"), ("5", "10", "20", "50"), strict=True)
    return {group: GroupRates(*map(Decimal, column)) for group, column in enumerate(columns, start=1)}


BEFORE_AMENDMENT = _table("1", "3", "10", "25")
AFTER_AMENDMENT = _table("1", "2", "7", "25")
