"""The concentration charge of one participant, from its accounts' margins by currency."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal

from accounts.models import CapitalFigure
from margin.rules.results import to_cents
from margin.rules.rulebook import Rulebook
from margin.rules.unhedged.concentration import Concentration, concentrations
from rates.groups.standing import memberships_on
from rates.groups.tables import RESIDUAL_GROUP


def concentrations_on(
    day: date, accounts: Iterable[Mapping[str, str] | None], figures: CapitalFigure, rulebook: Rulebook
) -> list[Concentration]:
    margins: dict[str, Decimal] = defaultdict(Decimal)
    for own in filter(None, accounts):
        for currency, margin in own.items():
            margins[currency] += to_cents(Decimal(margin))
    if not margins:
        return []
    groups = dict.fromkeys(margins, RESIDUAL_GROUP) | {m.currency.symbol: m.group for m in memberships_on(day).values()}
    share = rulebook["concentration_threshold"]
    return concentrations(margins, groups, figures.net_allowable_assets, figures.minimum_capital, share)
