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
from rates.models import Underlying


def concentrations_on(
    day: date, accounts: Iterable[Mapping[str, str] | None], figures: CapitalFigure, rulebook: Rulebook
) -> list[Concentration]:
    margins: dict[str, Decimal] = defaultdict(Decimal)
    for own in filter(None, accounts):
        for currency, margin in own.items():
            margins[currency] += to_cents(Decimal(margin))
    if not margins:
        return []
    symbols = dict(Underlying.objects.filter(symbol__in=margins).values_list("pk", "symbol"))
    groups = dict.fromkeys(margins, RESIDUAL_GROUP)
    groups |= {symbols[pk]: membership.group for pk, membership in memberships_on(day).items() if pk in symbols}
    share = rulebook["concentration_threshold"]
    return concentrations(margins, groups, figures.net_allowable_assets, figures.minimum_capital, share)
