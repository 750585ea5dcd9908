"""Which of a firm's own records and facts went into each instrument, so that a result can name them."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from accounts.own_market.quotes import Facts
from margin.rules.storage import number_text

# The fraction of the desk's price by which a firm's price must differ to be pointed out.
LARGE_DIFFERENCE = Decimal("0.05")


@dataclass(eq=False)
class OwnRecordUse:
    """One underlying or series, with the facts that the firm gave for it and those of them that were used."""

    name: str
    is_own: bool
    facts: Facts
    taken: set[str] = field(default_factory=set)
    is_doubted: bool = False  # its price cannot be right, and nothing stands in for it
    difference: tuple[Decimal, Decimal] | None = None  # the desk's price, and the firm's
    rests_on: list["OwnRecordUse"] = field(default_factory=list)

    def take(self, key: str, default: Any = None) -> Any:
        if key not in self.facts:
            return default
        self.taken.add(key)
        return self.facts[key]

    def compare(self, desks: Decimal, key: str = "price") -> None:
        if key in self.facts and abs(self.facts[key] - desks) > LARGE_DIFFERENCE * abs(desks):
            self.difference = desks, self.facts[key]


def with_all_they_rest_on(uses: Iterable[OwnRecordUse]) -> list[OwnRecordUse]:
    found, waiting = set[OwnRecordUse](), list(uses)
    while waiting:
        if (use := waiting.pop()) not in found:
            found.add(use)
            waiting += use.rests_on
    return sorted(found, key=lambda use: (use.name, use.is_own, sorted(use.taken), use.difference or ()))


def own_records(uses: Iterable[OwnRecordUse]) -> list[dict[str, Any]]:
    """Return the firm's own records and facts that were used, in the form that a result stores."""
    return [
        {"name": use.name, "is_own": use.is_own, "facts": sorted(use.taken)} for use in uses if use.is_own or use.taken
    ]


def price_differences(uses: Iterable[OwnRecordUse]) -> list[dict[str, str]]:
    """Return the firm's prices that are far from the desk's, in the form that a result stores."""
    return [
        {"name": use.name, "desk": number_text(use.difference[0]), "firm": number_text(use.difference[1])}
        for use in uses
        if use.difference
    ]
