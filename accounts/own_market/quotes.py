"""The facts of a firm's own quotes. Their keys are the columns of a portfolio file, and rates are in per cent."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from datetime import date
from decimal import Decimal
from typing import Any, TypeAlias

from django.db.models import Q

from accounts.own_market.models import OwnQuote
from accounts.scoping import in_scope

Facts: TypeAlias = dict[str, Any]

# These hold on their date alone. `underlying_price` is that of the futures behind an option on futures.
DAILY = ("price", "volatility", "underlying_price", "conversion_value")
# These hold until the firm gives another value.
LASTING: dict[str, Callable[[Any], Any]] = {
    "margin_rate": Decimal,
    "tracking_rate": Decimal,
    # Of an underlying.
    "group": int,
    "listed_future": bool,
    "reduced_margin": bool,
    "eligibility": str,
    "leverage": Decimal,
    "common_margin_rate": Decimal,
    "convertible_par": Decimal,
    "bid_price": Decimal,
    "bid_share": Decimal,
    "sector": bool,
    "index": str,
    "units_per_index": Decimal,
    "bond_maturity": date.fromisoformat,
    "issuer_type": str,
    "issuer": str,
    "rating": str,
    "strip": bool,
    "debt_form": str,
    # Of a series.
    "exchange_margin": Decimal,
    "hedger_margin": Decimal,
    "spread_margin": Decimal,
    "warrant_margin_rate": Decimal,
}
_READERS = dict.fromkeys(DAILY, Decimal) | LASTING


def to_json(facts: Mapping[str, Any]) -> dict[str, str | bool]:
    """Return facts as `OwnQuote.facts` stores them. A fact that is None is left out, and an unknown key is an error."""
    if unknown := facts.keys() - _READERS.keys():
        raise KeyError(min(unknown))
    return {key: _stored(value) for key, value in facts.items() if value is not None}


def _stored(value: Any) -> str | bool:
    if isinstance(value, bool):
        return value
    return f"{value:f}" if isinstance(value, Decimal) else str(value)


def from_json(stored: Mapping[str, Any]) -> Facts:
    return {key: _READERS[key](value) for key, value in stored.items()}


@in_scope
def facts_on(participant_id: int, day: date) -> tuple[dict[int, Facts], dict[int, Facts]]:
    """Return a firm's facts in force on a day: those of underlyings by id, and those of series by id."""
    earlier = Q(date__lt=day, facts__has_any_keys=list(LASTING)) & ~Q(series__expiry__lt=day)
    rows = OwnQuote.scoped.filter(Q(date=day) | earlier).order_by("date")
    underlyings, series = defaultdict[int, Facts](dict), defaultdict[int, Facts](dict)
    for dated, underlying_id, series_id, stored in rows.values_list("date", "underlying", "series", "facts"):
        facts = series[series_id] if series_id else underlyings[underlying_id]
        facts.update(stored if dated == day else {key: stored[key] for key in stored if key in LASTING})
    return (
        {pk: from_json(facts) for pk, facts in underlyings.items()},
        {pk: from_json(facts) for pk, facts in series.items()},
    )
