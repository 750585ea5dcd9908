"""What the rule reference says about articles 9002 and 9003, and the terms that their lines show."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import partial

from margin.rules.account import AccountType, Position
from margin.rules.entry import Entry
from margin.rules.instruments import AssetClass
from margin.rules.parameters import Term, Unit
from margin.rules.results import ZERO, Line
from tabular.wording import N_

_entry = partial(
    Entry,
    account_types=(AccountType.FIRM,),
    classes=tuple(AssetClass),
    conditions=(N_("The account is the firm's own, and holds only derivatives listed on the Bourse."),),
)
_SPAN_FORMULA = "max({scanning_risk} + {calendar_charge} − {commodity_credit}, {short_option_minimum})"
_TIMS_FORMULA = "max({scanning_risk}, {contract_minimum})"

SPAN = _entry(
    "span",
    "9002",
    N_("SPAN"),
    _SPAN_FORMULA,
    N_("The worst of sixteen moves in price and volatility. Credits between commodities come under article 9003."),
)
SPAN_LONG_OPTIONS = _entry(
    "span_long_options",
    "9002",
    N_("SPAN, long options only"),
    f"min({_SPAN_FORMULA}, {{long_options_value}})",
    N_("Long options cannot lose more than their value, whatever their months."),
)
TIMS_CLASS_GROUP = _entry(
    "tims_class_group",
    "9002",
    N_("TIMS, class group"),
    _TIMS_FORMULA,
    N_("The worst of ten price steps. The contracts on one underlying offset each other in full."),
)
TIMS_PRODUCT_GROUP = _entry(
    "tims_product_group",
    "9002",
    N_("TIMS, product group"),
    _TIMS_FORMULA,
    N_("At each step, a share of one class's gain counts against another's loss (article 9003)."),
)
ENTRIES = (SPAN, SPAN_LONG_OPTIONS, TIMS_CLASS_GROUP, TIMS_PRODUCT_GROUP)

TERMS = {
    "scanning_risk": Term(N_("Worst loss")),
    "calendar_charge": Term(N_("Calendar charge")),
    "commodity_credit": Term(N_("Credit between commodities")),
    "short_option_minimum": Term(N_("Minimum for short options")),
    "contract_minimum": Term(N_("Minimum for the contracts")),
    "long_options_value": Term(N_("Value of the long options")),
    "margin_interval": Term(N_("Margin interval"), Unit.RATE),
    "group_offset_rate": Term(N_("Share of gains that offsets losses"), Unit.RATE),
}


def scan_line(
    entry: Entry,
    legs: tuple[Position, ...],
    requirement: Decimal,
    terms: Mapping[str, Decimal],
    losses: Sequence[Decimal],
) -> Line:
    return Line(
        article=entry.article,
        rule=entry.rule,
        quantity=sum((abs(leg.quantity) for leg in legs), ZERO),
        stated=requirement,
        requirement=requirement,
        legs=legs,
        formula=entry.formula,
        terms=terms,
        losses=tuple(losses),
    )
