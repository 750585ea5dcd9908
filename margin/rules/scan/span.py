"""SPAN: the worst of sixteen scenarios, with charges between months, credits between commodities and a minimum."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal, localcontext

from margin.rules.account import Position
from margin.rules.instruments import FutureOption, Option
from margin.rules.results import EXACT, ZERO, Line
from margin.rules.scan import entries
from margin.rules.scan.arrays import RiskArrays
from margin.rules.scan.assumptions import Assumptions, Method
from margin.rules.scan.commodity import Commodity, losses_of
from margin.rules.scan.entries import part_line, scan_line, tier_name
from margin.rules.scan.parameters import Minimum, Spread, Tier
from margin.rules.scan.spreads import Spreading, form_spreads
from tabular.wording import Message


def span_margin(commodities: Sequence[Commodity], credits: Sequence[Spread]) -> tuple[list[Line], list[Message]]:
    """Return an account's SPAN margin and its notes. Each commodity has one line that bears its requirement."""
    spread, notes = form_spreads(commodities, credits)
    return [line for each in spread for line in _lines(each)], notes


def span_lines(commodities: Sequence[Commodity], assumptions: Assumptions) -> list[Line]:
    """Return an account's SPAN margin under the desk's own assumptions."""
    return span_margin(commodities, [credit.spread() for credit in assumptions.credits])[0]


def charge_alone(option: FutureOption, short: bool, interval: Decimal, day: date) -> Decimal:
    """Return one contract's SPAN margin under default assumptions, for an option not in the exchange's table."""
    assumptions = Assumptions(intervals={option.underlying.symbol: interval})
    with localcontext(EXACT):
        arrays = RiskArrays([option], day, Method.SPAN, assumptions)
        commodities = arrays.commodities([Position(option, Decimal(-1 if short else 1))])
        return span_lines(commodities, assumptions)[0].requirement


def _lines(spread: Spreading) -> list[Line]:
    commodity = spread.commodity
    scans, minimums = list(_scans(commodity)), list(_minimums(commodity))
    terms = {
        "scanning_risk": _total(scans),
        "calendar_charge": _total(spread.charges),
        "commodity_credit": _total(spread.credits),
        "short_option_minimum": _total(minimums),
    }
    spot_charge, factor = _total(spread.spot_charges), commodity.parameters.factor
    risk = terms["scanning_risk"] + terms["calendar_charge"] + spot_charge - terms["commodity_credit"]
    requirement = max(risk, terms["short_option_minimum"]) * factor
    if commodity.from_file:
        terms |= {"spot_charge": spot_charge, "account_factor": factor}
        total = scan_line(entries.SPAN_FROM_FILE, commodity.legs, requirement, terms, spread.losses, commodity.symbol)
        return [total, *scans, *spread.charges, *spread.spot_charges, *spread.credits, *minimums]
    entry, terms["margin_interval"] = entries.SPAN, commodity.interval
    values = [
        each.quantity * array.value for each, array in commodity.held if each.quantity > 0 and array.value is not None
    ]
    if len(values) == len(commodity.held):
        entry, terms["long_options_value"] = entries.SPAN_LONG_OPTIONS, sum(values, ZERO)
        requirement = min(requirement, terms["long_options_value"])
    by_tier = spread.charges if len(commodity.parameters.spreads) > 1 else []
    return [scan_line(entry, commodity.legs, requirement, terms, spread.losses), *by_tier]


def _scans(commodity: Commodity) -> Iterator[Line]:
    """Scan each tier apart. Months outside every tier are scanned together."""
    tiers = defaultdict(list)
    for position, array in commodity.held:
        tier = next((each for each in commodity.parameters.scan_tiers if each.covers(array.month)), Tier())
        tiers[tier].append((position, array))
    for tier, held in tiers.items():
        worst = max(losses := losses_of(held))
        terms = {"scenario_loss": worst, "worst_scenario": Decimal(losses.index(worst) + 1)}
        contracts = sum((abs(position.quantity) for position, _ in held), ZERO)
        name = f"{commodity.symbol} {tier_name(tier)}".strip()
        yield part_line(entries.SCAN, name, contracts, max(worst, ZERO), terms)


def _minimums(commodity: Commodity) -> Iterator[Line]:
    parameters = commodity.parameters
    shorts: dict[Minimum, list[Decimal]] = defaultdict(lambda: [ZERO, ZERO])
    for position, array in commodity.held:
        if position.quantity < 0 and isinstance(option := position.instrument, Option | FutureOption):
            minimum = next((each for each in parameters.minimums if each.tier.covers(array.month)), None)
            if minimum and minimum.rate:
                shorts[minimum][option.is_call] -= position.quantity * array.range
    for minimum, sides in shorts.items():
        count, rate = (
            max(sides) if parameters.greater_side else sum(sides, ZERO),
            minimum.rate * commodity.exchange_rate,
        )
        name = f"{commodity.symbol} {tier_name(minimum.tier)}".strip()
        yield part_line(entries.MINIMUM, name, count, count * rate, {"short_options": count, "minimum_each": rate})


def _total(lines: Iterable[Line]) -> Decimal:
    return sum((line.stated for line in lines), ZERO)
