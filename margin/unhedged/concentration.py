"""The concentration charge of one participant, from its accounts' margins by currency."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal

from accounts.models import CapitalFigure
from accounts.own_market.quotes import facts_on
from margin.rules.results import to_cents
from margin.rules.rulebook import Rulebook
from margin.rules.unhedged.concentration import Concentration, concentrations
from rates.groups.standing import memberships_on
from rates.groups.tables import RESIDUAL_GROUP
from rates.models import AssetClass, Underlying


def concentrations_on(
    day: date, accounts: Iterable[Mapping[str, str] | None], figures: CapitalFigure, rulebook: Rulebook
) -> list[Concentration]:
    margins: dict[str, Decimal] = defaultdict(Decimal)
    for own in filter(None, accounts):
        for currency, margin in own.items():
            margins[currency] += to_cents(Decimal(margin))
    if not margins:
        return []
    currencies = Underlying.objects.filter(symbol__in=margins, asset_class=AssetClass.CURRENCY)
    symbols = dict(currencies.values_list("pk", "symbol"))
    groups = dict.fromkeys(margins, RESIDUAL_GROUP)
    groups |= {symbols[pk]: membership.group for pk, membership in memberships_on(day).items() if pk in symbols}
    if figures.participant_id and margins.keys() - symbols.values():
        groups |= _own_groups(figures.participant_id, day)
    share = rulebook["concentration_threshold"]
    return concentrations(margins, groups, figures.net_allowable_assets, figures.minimum_capital, share)


def _own_groups(participant_id: int, day: date) -> dict[str, int]:
    """Return the group of each currency that is the firm's own record, by symbol."""
    facts, _ = facts_on(participant_id, day)
    rows = Underlying.everyones.filter(owner=participant_id, asset_class=AssetClass.CURRENCY)
    return {row.symbol: facts.get(row.pk, {}).get("group", RESIDUAL_GROUP) for row in rows}
