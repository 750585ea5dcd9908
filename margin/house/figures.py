"""A stored result's house figure, beside its regulatory one."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.db.models import F, QuerySet

from margin.house.methods import NAME, Settings
from margin.rules.results import ZERO
from margin.runs.models import AccountResult


@dataclass(frozen=True)
class HouseFigure:
    regulatory_requirement: Decimal
    surcharge: Decimal
    equity: Decimal | None  # None for a firm's account, which is called for nothing
    rates: Settings
    lines: list[dict[str, Any]]  # at the house rates; none if these add nothing

    @property
    def requirement(self) -> Decimal:
        return self.regulatory_requirement + self.surcharge

    @property
    def call(self) -> Decimal | None:
        """What the client must add to meet the house requirement."""
        return None if self.equity is None else max(self.requirement - self.equity, ZERO)


def house_figure(result: AccountResult) -> HouseFigure | None:
    """Return a result's house figure, or None if the account is incomplete or no house rate concerned it."""
    explanation = getattr(result, "explanation", None)
    if not (explanation and result.is_complete and NAME in explanation.content["settings"]):
        return None
    assert result.requirement is not None
    extras = explanation.content["extras"].get(NAME, {})
    return HouseFigure(
        result.requirement,
        result.house_surcharge or ZERO,
        result.equity if result.is_client else None,
        explanation.content["settings"][NAME],
        extras.get("lines", []),
    )


def under_house_margin(results: QuerySet[AccountResult]) -> QuerySet[Any]:
    """Return the client accounts under their house requirement, each with `house_requirement` and `house_call`."""
    raised = results.filter(is_client=True, house_surcharge__isnull=False)
    figures = raised.annotate(
        house_requirement=F("requirement") + F("house_surcharge"), house_call=F("house_requirement") - F("equity")
    )
    # Half a cent, since SQLite subtracts in floating point.
    return figures.filter(house_call__gt=Decimal("0.005"))
