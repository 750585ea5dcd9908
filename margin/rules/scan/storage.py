"""Assumptions as JSON: the form kept with each result, and that of `calculate --assumptions`. Rates are in per cent.

A key that is left out takes its default. Keys are stored data: add one, never change one.
"""

from decimal import Decimal, InvalidOperation
from typing import Any

from margin.rules.pricing.valuation import PricingRates
from margin.rules.scan.assumptions import Assumptions, Credit, ProductGroup, TierCharge

#: The least and the most that each figure may be.
BOUNDS = {
    name: (Decimal(lowest), Decimal(highest))
    for name, (lowest, highest) in {
        "interest_rate": ("-5", "30"),
        "price_tolerance": ("0", "100"),
        "volatility_range": ("0", "100"),
        "extreme_weight": ("0", "100"),
        "extreme_multiple": ("1.01", "10"),
        "months": ("0", "600"),
        "unit": ("0.0001", "1E+12"),
        "charge": ("0", "1E+12"),
        "calendar_rate": ("0", "100"),
        "short_option_minimum": ("0", "100"),
        "contract_minimum": ("0", "100"),
        "yields": ("-5", "100"),
        "intervals": ("0", "1E+12"),
        "rate": ("0", "100"),
        "ratio": ("0.0001", "9999"),
        "offset_rate": ("0", "100"),
    }.items()
}
MARKET_RATES = ("interest_rate", "price_tolerance")
SCAN_RATES = ("volatility_range", "extreme_weight", "calendar_rate", "short_option_minimum", "contract_minimum")
_TABLES = ("yields", "intervals", "credits", "product_groups", "tier_charges")
_KINDS: dict[type, str] = {dict: "an object", list: "a list", str: "text", bool: "true or false"}


class BadAssumptionsError(ValueError):
    pass


def assumptions_from_json(stored: Any) -> Assumptions:
    _check_keys(
        stored, "the assumptions", optional=(*MARKET_RATES, *SCAN_RATES, "extreme_multiple", "cap_credits", *_TABLES)
    )
    groups = tuple(map(_product_group, _typed(stored.get("product_groups", []), list, "product_groups")))
    members = [symbol for group in groups for symbol in group.members]
    if len(members) != len(set(members)):
        raise BadAssumptionsError("product_groups: an underlying is listed twice.")
    return Assumptions(
        market=PricingRates(yields=_by_symbol(stored, "yields"), **_rates(stored, MARKET_RATES)),
        credits=tuple(map(_credit, _typed(stored.get("credits", []), list, "credits"))),
        product_groups=groups,
        extreme_multiple=_number(stored.get("extreme_multiple", Assumptions.extreme_multiple), "extreme_multiple"),
        tier_charges=tuple(map(_tier_charge, _typed(stored.get("tier_charges", []), list, "tier_charges"))),
        cap_credits=_typed(stored.get("cap_credits", False), bool, "cap_credits"),
        intervals=_by_symbol(stored, "intervals") if "intervals" in stored else None,
        **_rates(stored, SCAN_RATES),
    )


def _credit(row: Any) -> Credit:
    _check_keys(row, "a credit", required=("first", "second", "rate"), optional=("ratio",))
    first, second = _typed(row["first"], str, "first"), _typed(row["second"], str, "second")
    return Credit(first, second, _number(row["rate"], "rate") / 100, _number(row.get("ratio", 1), "ratio"))


def _tier_charge(row: Any) -> TierCharge:
    _check_keys(row, "a tier charge", required=("underlying", "first", "second", "unit", "charge"))
    unit, charge = _number(row["unit"], "unit"), _number(row["charge"], "charge")
    first, second = _months(row["first"], "first"), _months(row["second"], "second")
    return TierCharge(_typed(row["underlying"], str, "underlying"), first, second, unit, charge)


def _months(value: Any, name: str) -> tuple[int, int]:
    ends = [_number(end, "months") for end in _typed(value, list, name)]
    if len(ends) != 2 or ends[0] > ends[1] or any(end % 1 for end in ends):
        raise BadAssumptionsError(f"{name}: expected the first and the last month of a tier, as [0, 3].")
    return int(ends[0]), int(ends[1])


def _product_group(row: Any) -> ProductGroup:
    _check_keys(row, "a product group", required=("name", "members", "offset_rate"))
    members = tuple(_typed(symbol, str, "members") for symbol in _typed(row["members"], list, "members"))
    return ProductGroup(_typed(row["name"], str, "name"), members, _number(row["offset_rate"], "offset_rate") / 100)


def _rates(stored: dict[str, Any], names: tuple[str, ...]) -> dict[str, Decimal]:
    return {name: _number(stored[name], name) / 100 for name in names if name in stored}


def _by_symbol(stored: dict[str, Any], name: str) -> dict[str, Decimal]:
    return {symbol: _number(value, name) / 100 for symbol, value in _typed(stored.get(name, {}), dict, name).items()}


def _number(value: Any, name: str) -> Decimal:
    lowest, highest = BOUNDS[name]
    try:
        if lowest <= (number := Decimal(str(value))) <= highest:
            return number
    except InvalidOperation:
        pass
    raise BadAssumptionsError(f"{name}: {value} is not a number from {lowest:f} to {highest:f}.")


def _typed(value: Any, kind: type, name: str) -> Any:
    if not isinstance(value, kind):
        raise BadAssumptionsError(f"{name}: expected {_KINDS[kind]}.")
    return value


def _check_keys(row: Any, name: str, required: tuple[str, ...] = (), optional: tuple[str, ...] = ()) -> None:
    keys = _typed(row, dict, name).keys()
    if unknown := sorted(keys - {*required, *optional}):
        raise BadAssumptionsError(f"{unknown[0]} is no key of {name}. The keys are {', '.join(required + optional)}.")
    if missing := [key for key in required if key not in keys]:
        raise BadAssumptionsError(f"{missing[0]} is missing from {name}.")
