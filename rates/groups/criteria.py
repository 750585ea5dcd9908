"""The qualitative criteria of article 7210, 5 A). Usable without Django."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from tabular.wording import N_


class Facts(Protocol):
    is_intervention_currency: bool
    has_bank_quote: bool
    has_european_quote: bool
    has_listed_future: bool
    has_article_viii_status: bool
    has_capital_restrictions: bool


@dataclass(frozen=True, slots=True)
class Criterion:
    wording: str
    is_met: Callable[[Facts], bool]


_BANK_QUOTE = Criterion(N_("a daily spot rate from a Schedule I bank"), lambda facts: facts.has_bank_quote)

CRITERIA = {
    1: [
        Criterion(
            N_("being the Canadian dollar's main intervention currency"), lambda facts: facts.is_intervention_currency
        )
    ],
    2: [
        _BANK_QUOTE,
        Criterion(
            N_("a daily spot rate from the European Monetary System, or a future listed on a recognized exchange"),
            lambda facts: facts.has_european_quote or facts.has_listed_future,
        ),
    ],
    3: [
        _BANK_QUOTE,
        Criterion(N_("a country with Article VIII status at the IMF"), lambda facts: facts.has_article_viii_status),
        Criterion(
            N_("no restriction on capital payments for securities"), lambda facts: not facts.has_capital_restrictions
        ),
    ],
    4: [],
}


def unmet(facts: Facts, group: int) -> list[Criterion]:
    return [criterion for criterion in CRITERIA[group] if not criterion.is_met(facts)]


def best_group(facts: Facts) -> int:
    return min(group for group in CRITERIA if not unmet(facts, group))
