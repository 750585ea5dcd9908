"""The elections and assumptions that apply on a day."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet

from margin.risk.models import AssumptionSet, CapitalMethod, Election, Status
from margin.rules.pricing.valuation import PricingRates
from margin.rules.scan.assumptions import Assumptions, Method
from margin.rules.scan.storage import assumptions_from_json
from margin.rules.storage import number_text
from rates.market import intervals_on
from rates.products.models import ClearingHouse, Product


def methods_on(day: date, elections: QuerySet[Election]) -> dict[str, Method]:
    """Return, by account number, the method of each account that these elections have put under SPAN or TIMS."""
    approved = elections.filter(status=Status.APPROVED, effective_from__lte=day).reverse()
    latest = dict(approved.values_list("account__number", "method"))
    return {number: Method(method) for number, method in latest.items() if method != CapitalMethod.STRATEGY}


def set_on(day: date) -> AssumptionSet | None:
    """Return the approved assumptions in force on a day. Of two for one date, the later request prevails."""
    return AssumptionSet.objects.filter(status=Status.APPROVED, effective_from__lte=day).first()


def rates_of(chosen: AssumptionSet | None) -> dict[str, str]:
    """A set's rates in per cent, or the desk's defaults, which apply until a set is approved."""
    if chosen:
        return {name: number_text(getattr(chosen, name)) for name in AssumptionSet.RATES}
    defaults = Assumptions()
    fractions = vars(defaults) | vars(defaults.market)
    return {name: number_text((fractions[name] or Decimal(0)) * 100) for name in AssumptionSet.RATES}


def assumptions_on(day: date, participant_id: int | None = None) -> dict[str, Any]:
    """All that a scan needs, in the form that `scan.storage` reads. An entered interval overrides a computed one."""
    entered = _entered(set_on(day))
    computed = {symbol: number_text(interval) for symbol, interval in _computed_intervals(day, participant_id).items()}
    return entered | {"intervals": computed | entered["intervals"]}


def market_on(day: date) -> PricingRates:
    """The approved rates with which options are priced."""
    return assumptions_from_json(_entered(set_on(day))).market


def _entered(chosen: AssumptionSet | None) -> dict[str, Any]:
    settings = list(chosen.commodities.select_related("underlying")) if chosen else []
    return {
        # With no approved set, the interest rate is left out, so that each result says what was assumed.
        **{name: rate for name, rate in rates_of(chosen).items() if chosen or name != "interest_rate"},
        "yields": {
            row.underlying.symbol: number_text(row.yield_rate) for row in settings if row.yield_rate is not None
        },
        "intervals": {
            row.underlying.symbol: number_text(row.margin_interval) for row in settings if row.margin_interval
        },
        **(_offsets(chosen) | _span_settings(chosen) if chosen else {}),
    }


def _computed_intervals(day: date, participant_id: int | None) -> dict[str, Decimal]:
    listed = Product.known_to(participant_id).filter(clearing_house=ClearingHouse.CDCC)
    symbols = dict(listed.values_list("underlying", "underlying__symbol"))
    return {symbols[pk]: interval for pk, interval in intervals_on(day, symbols).items()}


def _span_settings(chosen: AssumptionSet) -> dict[str, Any]:
    return {
        "extreme_multiple": number_text(chosen.extreme_multiple),
        "cap_credits": chosen.cap_credits,
        "tier_charges": [
            {
                "underlying": row.underlying.symbol,
                "first": [row.first_from, row.first_to],
                "second": [row.second_from, row.second_to],
                "unit": row.unit,
                "charge": number_text(row.charge),
            }
            for row in chosen.tier_charges.select_related("underlying")
        ],
    }


def _offsets(chosen: AssumptionSet) -> dict[str, Any]:
    credits = chosen.credits.values_list("first__symbol", "second__symbol", "rate", "ratio")
    return {
        "credits": [
            {"first": first, "second": second, "rate": number_text(rate), "ratio": number_text(ratio)}
            for first, second, rate, ratio in credits
        ],
        "product_groups": [
            {
                "name": group.name,
                "members": [member.symbol for member in group.members.all()],
                "offset_rate": number_text(group.offset_rate),
            }
            for group in chosen.product_groups.prefetch_related("members")
        ],
    }
