"""SPAN: the worst of sixteen scenarios, with calendar charges, credits between commodities and a minimum."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal, localcontext

from margin.rules.account import Position
from margin.rules.instruments import FutureOption
from margin.rules.results import EXACT, ZERO, IncompleteError, Line
from margin.rules.scan.arrays import Commodity, RiskArrays
from margin.rules.scan.assumptions import Assumptions, Credit, Method
from margin.rules.scan.entries import SPAN, SPAN_LONG_OPTIONS, scan_line
from margin.rules.scan.scenarios import SCENARIOS


def span_lines(commodities: Sequence[Commodity], assumptions: Assumptions) -> list[Line]:
    """Return an account's SPAN margin, as one line for each commodity."""
    spared = _spared_shares(commodities, assumptions.credits)
    return [_line(commodity, spared[commodity.symbol], assumptions) for commodity in commodities]


def charge_alone(option: FutureOption, short: bool, interval: Decimal, day: date) -> Decimal:
    """Return one contract's SPAN margin under default assumptions, for an option not in the exchange's table."""
    assumptions = Assumptions(intervals={option.underlying.symbol: interval})
    held = [Position(option, Decimal(-1 if short else 1))]
    with localcontext(EXACT):
        arrays = RiskArrays([option], day, Method.SPAN, assumptions)
        if faults := arrays.faults(held):
            raise IncompleteError(faults[0])
        return span_lines(arrays.commodities(held), assumptions)[0].requirement


def _line(commodity: Commodity, spared: Decimal, assumptions: Assumptions) -> Line:
    losses = commodity.losses()
    scanning_risk = max(*losses, ZERO)
    calendar_charge = assumptions.calendar_rate * commodity.interval * _spread_between_months(commodity)
    credit = spared * min(_price_risk(losses), scanning_risk)
    options = [(each.quantity, array.range, array.value) for each, array in commodity.held if array.value is not None]
    minimum = assumptions.short_option_minimum * sum(-count * whole for count, whole, _ in options if count < 0)
    requirement = max(scanning_risk + calendar_charge - credit, minimum)
    terms = {
        "scanning_risk": scanning_risk,
        "calendar_charge": calendar_charge,
        "commodity_credit": credit,
        "short_option_minimum": minimum,
        "margin_interval": commodity.interval,
    }
    entry = SPAN
    if len(options) == len(commodity.held) and all(count > 0 for count, _, _ in options):
        entry = SPAN_LONG_OPTIONS
        terms["long_options_value"] = sum((count * value for count, _, value in options), ZERO)
        requirement = min(requirement, terms["long_options_value"])
    return scan_line(entry, commodity.legs, requirement, terms, losses)


def _spread_between_months(commodity: Commodity) -> Decimal:
    """Return the exposure that is long in one month and short in another.

    The scan moves every month alike and lets these cancel, so they bear a calendar charge.
    """
    months: dict[tuple[int, int], Decimal] = defaultdict(Decimal)
    for position, array in commodity.held:
        months[array.month] += position.quantity * array.exposure
    long = sum((exposure for exposure in months.values() if exposure > 0), ZERO)
    return min(long, long - sum(months.values()))


def _price_risk(losses: list[Decimal]) -> Decimal:
    """The worst loss less the part that comes from volatility, which another commodity does not hedge."""
    scenarios = SCENARIOS[Method.SPAN]

    def mean_at(place: int) -> Decimal:
        move = scenarios[place].price_move
        alike = [loss for loss, scenario in zip(losses, scenarios, strict=True) if scenario.price_move == move]
        return sum(alike, ZERO) / len(alike)

    return max(mean_at(losses.index(max(losses))) - mean_at(0), ZERO)


def _spared_shares(commodities: Sequence[Commodity], credits: Sequence[Credit]) -> dict[str, Decimal]:
    """The share of each commodity's price risk that is credited. A dollar of exposure serves in one credit only."""
    exposures = {
        commodity.symbol: sum((position.quantity * array.exposure for position, array in commodity.held), ZERO)
        for commodity in commodities
    }
    left = {symbol: abs(exposure) for symbol, exposure in exposures.items()}
    spared = dict.fromkeys(exposures, ZERO)
    for credit in credits:
        if exposures.get(credit.first, 0) * exposures.get(credit.second, 0) < 0:
            hedged = min(left[credit.first], left[credit.second] / credit.ratio)
            for symbol, used in (credit.first, hedged), (credit.second, hedged * credit.ratio):
                left[symbol] -= used
                spared[symbol] += credit.rate * used / abs(exposures[symbol])
    return spared
