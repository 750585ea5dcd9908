"""The terms of Rule Six in 2005, today's expiries, and the two currencies that the Bourse approved."""

from datetime import date, time
from decimal import Decimal
from typing import Any

from margin.contracts.models import ContractTerms, Eligibility, ExpiryRule, OptionClass
from rates.calendar.days import FIRST_YEAR
from rates.products.models import Product

# The circular leaves its effective date blank, so the terms hold for as long as the calendar does.
SINCE = date(FIRST_YEAR, 1, 1)

_NICKELS = {"tick": Decimal("0.05"), "low_premium": Decimal("0.10"), "low_tick": Decimal("0.01")}
TERMS: dict[str, dict[str, Any]] = {
    OptionClass.EQUITY: {"article": "6624 a)", **_NICKELS, "expiry_rule": ExpiryRule.SATURDAY},
    OptionClass.INDEX_UNIT: {"article": "6624 b)", **_NICKELS, "expiry_rule": ExpiryRule.SATURDAY},
    OptionClass.INDEX: {"article": "6624 c)", **_NICKELS, "expiry_rule": ExpiryRule.OPENING},
    OptionClass.BOND: {
        "article": "6624 d)",
        "tick": Decimal("0.01"),
        "expiry_rule": ExpiryRule.SATURDAY,
        "minimum_outstanding": 500_000_000,  # 6602 b)
    },
    OptionClass.FUTURE: {"article": "6624 e)", "tick": Decimal("0.01"), "expiry_rule": ExpiryRule.OWN},
    OptionClass.SPONSORED: {"article": "6624 f)", "tick": Decimal("0.001"), "expiry_rule": ExpiryRule.OWN},
    OptionClass.CURRENCY: {
        "article": "6624 g), 6794",
        "tick": Decimal("0.01"),
        "strike_interval": Decimal("0.50"),  # 6793
        "unit_multiple": 10_000,  # 6792
        "near_months": 3,  # the specification sheet
        "quarterly_months": 2,
        "expiry_rule": ExpiryRule.FIXING,
        "opens_at": time(9, 30),
        "closes_at": time(16),
        "last_trading_time": time(12),
    },
}
# The Bourse's product pages give today's expiries, but not the day on which they began, nor which classes trade in
# cents. The terms run from the year in which Rule Nine was retired, and check only the finest tick.
TODAYS_SINCE = date(2018, 1, 1)
TODAYS_TERMS: dict[str, dict[str, Any]] = {
    name: {"article": TERMS[name]["article"], "tick": Decimal("0.01"), "expiry_rule": ExpiryRule.WEEKLY}
    for name in (OptionClass.EQUITY, OptionClass.INDEX_UNIT)
}
APPROVED = ("USX", "EUX")


def load() -> None:
    known = set(ContractTerms.objects.filter(product=None).values_list("option_class", flat=True))
    ContractTerms.objects.bulk_create(
        ContractTerms(option_class=name, effective_from=SINCE, **terms)
        for name, terms in TERMS.items()
        if name not in known
    )
    # Later terms that the desk's staff have entered, or have deleted, are left as they are.
    later = {"product": None, "effective_from__gt": SINCE}
    amended = {
        row.option_class for rows in (ContractTerms.objects, ContractTerms.history) for row in rows.filter(**later)
    }
    ContractTerms.objects.bulk_create(
        ContractTerms(option_class=name, effective_from=TODAYS_SINCE, **terms)
        for name, terms in TODAYS_TERMS.items()
        if name not in amended
    )
    for product in Product.objects.filter(symbol__in=APPROVED):
        Eligibility.objects.get_or_create(product=product, defaults={"approved_on": SINCE})
