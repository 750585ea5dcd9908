"""What the rule reference says about articles 9002 and 9003, and the terms that their lines show."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import partial

from margin.rules.account import AccountType, Position
from margin.rules.entry import Entry
from margin.rules.instruments import AssetClass
from margin.rules.parameters import Term, Unit
from margin.rules.results import ZERO, Line
from margin.rules.scan.parameters import Tier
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
SPAN_FROM_FILE = _entry(
    "span_from_file",
    "9002",
    N_("SPAN, from the clearing house's file"),
    "max({scanning_risk} + {calendar_charge} + {spot_charge} − {commodity_credit}, {short_option_minimum})"
    " × {account_factor}",
    N_("One combined commodity. Its parts have lines of their own, which add nothing more."),
)
_part = partial(_entry, requirement_formula="0")
SCAN = _part(
    "span_scan",
    "9002",
    N_("Part of SPAN: the scan"),
    "max({scenario_loss}, 0)",
    N_("The worst of the sixteen scenarios. Each scan tier is scanned apart."),
)
MONTH_SPREAD = _part(
    "span_month_spread",
    "9002",
    N_("Part of SPAN: a spread between months"),
    "{spread_count} × {spread_rate}",
    N_("Spreads between single months are formed first, then those between tiers, each in order of priority."),
)
SPOT_MONTH = _part(
    "span_spot_month",
    "9002",
    N_("Part of SPAN: the spot month"),
    "{delta_in_spreads} × {spot_spread_rate} + {delta_outright} × {spot_outright_rate}",
    N_("A month near delivery pays one rate on the delta used in spreads, and another on the rest."),
)
CREDIT = _part(
    "span_credit",
    "9002",
    N_("Part of SPAN: a credit between commodities"),
    "{delta_credited} × {delta_price_risk} × {credit_rate}",
    N_("A share of the price risk of the delta that another commodity hedges."),
)
FLAT_CREDIT = _part(
    "span_flat_credit",
    "9002",
    N_("Part of SPAN: a flat credit between commodities"),
    "{spread_count} × {flat_credit}",
    N_("A flat credit is shared equally among the legs of its spread."),
)
MINIMUM = _part(
    "span_minimum",
    "9002",
    N_("Part of SPAN: the minimum for short options"),
    "{short_options} × {minimum_each}",
    N_("It counts the short calls and the short puts, or the greater of the two, as the file says."),
)
ENTRIES = (
    *(SPAN, SPAN_LONG_OPTIONS, SPAN_FROM_FILE, SCAN, MONTH_SPREAD, SPOT_MONTH, CREDIT, FLAT_CREDIT, MINIMUM),
    *(TIMS_CLASS_GROUP, TIMS_PRODUCT_GROUP),
)

TERMS = {
    "scanning_risk": Term(N_("Worst loss")),
    "calendar_charge": Term(N_("Calendar charge")),
    "commodity_credit": Term(N_("Credit between commodities")),
    "short_option_minimum": Term(N_("Minimum for short options")),
    "contract_minimum": Term(N_("Minimum for the contracts")),
    "long_options_value": Term(N_("Value of the long options")),
    "margin_interval": Term(N_("Margin interval"), Unit.RATE),
    "group_offset_rate": Term(N_("Share of gains that offsets losses"), Unit.RATE),
    "spot_charge": Term(N_("Spot month charge")),
    "account_factor": Term(N_("Factor for a member's account"), Unit.NUMBER),
    "scenario_loss": Term(N_("Loss in the worst scenario")),
    "worst_scenario": Term(N_("Worst scenario"), Unit.NUMBER),
    "spread_count": Term(N_("Spreads formed"), Unit.NUMBER),
    "spread_rate": Term(N_("Charge for one spread")),
    "delta_in_spreads": Term(N_("Delta used in spreads"), Unit.NUMBER),
    "spot_spread_rate": Term(N_("Charge for one delta in a spread")),
    "delta_outright": Term(N_("Delta left outright"), Unit.NUMBER),
    "spot_outright_rate": Term(N_("Charge for one outright delta")),
    "delta_credited": Term(N_("Delta hedged"), Unit.NUMBER),
    "delta_price_risk": Term(N_("Price risk of one delta")),
    "credit_rate": Term(N_("Share of the price risk credited"), Unit.RATE),
    "flat_credit": Term(N_("Credit for one spread")),
    "short_options": Term(N_("Short options counted"), Unit.NUMBER),
    "minimum_each": Term(N_("Minimum for one short option")),
}


def scan_line(
    entry: Entry,
    legs: tuple[Position, ...],
    requirement: Decimal,
    terms: Mapping[str, Decimal],
    losses: Sequence[Decimal],
    name: str = "",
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
        reference=name,
        losses=tuple(losses),
    )


def part_line(entry: Entry, name: str, quantity: Decimal, amount: Decimal, terms: Mapping[str, Decimal]) -> Line:
    """Return a line that states one part of a commodity's requirement. The commodity's own line bears the whole."""
    return Line(
        article=entry.article,
        rule=entry.rule,
        quantity=round(quantity, 4),
        stated=amount,
        requirement=ZERO,
        legs=(),
        formula=entry.formula,
        terms=terms,
        requirement_formula=entry.requirement_formula,
        reference=name,
    )


def tier_name(tier: Tier) -> str:
    """Return a tier's months, as `2025-09…2025-12`. A tier of all months has no name."""
    ends = ("-".join(filter(None, (end[:4], end[4:6], end[6:]))) for end in dict.fromkeys((tier.first, tier.last)))
    return "…".join(ends)
