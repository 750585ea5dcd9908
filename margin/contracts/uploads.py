from django.utils.translation import gettext_lazy as _

from margin.contracts.models import ContractTerms, Eligibility, Fixing
from tabular.kinds.keyed import ModelKind

TERMS_FIELDS = [
    "option_class",
    "product",
    "effective_from",
    "article",
    "tick",
    "low_premium",
    "low_tick",
    "strike_interval",
    "unit_multiple",
    "near_months",
    "quarterly_months",
    "expiry_rule",
    "last_trading_time",
    "minimum_outstanding",
    "opens_at",
    "closes_at",
]
ELIGIBILITY_FIELDS = [
    "product",
    "approved_on",
    "listed_in_canada",
    "meets_clearing_criteria",
    "recommended",
    "amount_outstanding",
    "future_listed",
    "is_international",
    "on_recognized_exchange",
    "has_listed_derivative",
    "licence_filed_on",
]


class TermsTable(ModelKind):
    name = "contract-terms"
    model = ContractTerms
    description = _("Ticks, strike intervals, listed months and expiry, for a class of options or one product.")
    fields = dict.fromkeys(TERMS_FIELDS, ())
    key = ["option_class", "product", "effective_from"]
    references = {"product": "symbol"}


class EligibilityTable(ModelKind):
    name = "eligibility"
    model = Eligibility
    description = _("What article 6602 asks about each product's underlying.")
    fields = dict.fromkeys(ELIGIBILITY_FIELDS, ())
    key = ["product"]
    references = {"product": "symbol"}


class FixingTable(ModelKind):
    name = "fixings"
    model = Fixing
    description = _("The rates and opening levels at which expiries settle in cash.")
    dated = True
    fields = {
        "underlying": ["currency", "devise", "symbol"],
        "date": ["date"],
        "value": ["rate", "noon rate", "taux", "taux à midi"],
        "exchange_rate": [],
        "note": [],
    }
    key = ["underlying", "date"]
    references = {"underlying": "symbol"}


KINDS = [TermsTable(), EligibilityTable(), FixingTable()]
