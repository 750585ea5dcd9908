"""Article 7210 5) D): the charge to capital for too much margin in one currency."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from margin.rules.results import ZERO, to_cents

EXEMPT_GROUP = 1
# Paragraph 1) F) puts this margin under articles 14201 and 14209, so it does not count toward a concentration.
NOT_UNDER_THE_ARTICLE = "currency_futures_unrecognized"


@dataclass(frozen=True)
class Concentration:
    currency: str
    group: int
    margin: Decimal  # the firm's and its clients', under article 7210
    threshold: Decimal

    @property
    def applies(self) -> bool:
        return self.group != EXEMPT_GROUP

    @property
    def charge(self) -> Decimal:
        return to_cents(max(self.margin - self.threshold, ZERO) if self.applies else ZERO)

    def to_json(self) -> dict[str, str | int]:
        amounts = {"margin": self.margin, "threshold": self.threshold, "charge": self.charge}
        return {"currency": self.currency, "group": self.group, **{name: f"{x:f}" for name, x in amounts.items()}}


def concentrations(
    margins: Mapping[str, Decimal],
    groups: Mapping[str, int],
    net_allowable_assets: Decimal,
    minimum_capital: Decimal,
    share: Decimal,
) -> list[Concentration]:
    """Compare each currency's margin with the threshold: `share` of net allowable assets less minimum capital."""
    threshold = share * max(net_allowable_assets - minimum_capital, ZERO)
    return [Concentration(code, groups[code], margin, threshold) for code, margin in sorted(margins.items())]
