"""Legal numbers, each with the article and the text that it comes from."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from tabular.wording import N_


class Source(StrEnum):
    CIRCULAR = "circular"
    SUCCESSOR = "successor"
    ANALOGY = "analogy"
    AMERICAN = "american"


SOURCE_LABELS = {
    Source.CIRCULAR: N_("A circular of the Bourse"),
    Source.SUCCESSOR: N_("The successor text: CIRO's IDPC Rules of January 2026"),
    Source.ANALOGY: N_("No text at hand: the desk applies the nearest rule"),
    Source.AMERICAN: N_("The American rules, given for comparison"),
}


class Unit(StrEnum):
    RATE = "rate"  # a fraction: 0.03 is shown as 3 %
    MONEY = "money"
    NUMBER = "number"
    DAYS = "days"
    MONTHS = "months"
    YEARS = "years"


@dataclass(frozen=True, slots=True)
class Parameter:
    name: str
    value: Decimal
    unit: Unit
    article: str
    title: str
    source: Source = Source.CIRCULAR


@dataclass(frozen=True, slots=True)
class Term:
    """A named figure in a formula."""

    label: str
    unit: Unit = Unit.MONEY
