"""TIMS: the worst of ten price steps, with offsets inside a product group and a minimum for each contract."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from margin.rules.results import ZERO, Line
from margin.rules.scan.assumptions import Assumptions, ProductGroup
from margin.rules.scan.commodity import Commodity, RiskArray
from margin.rules.scan.entries import TIMS_CLASS_GROUP, TIMS_PRODUCT_GROUP, scan_line


def tims_lines(classes: Sequence[Commodity], assumptions: Assumptions) -> list[Line]:
    """A line for each product group, and for each class that is alone in its group or in none."""
    groups = {symbol: group for group in assumptions.product_groups for symbol in group.members}
    grouped = defaultdict(list)
    for each in classes:
        grouped[groups.get(each.symbol) or ProductGroup("", (each.symbol,), ZERO)].append(each)
    return [_line(members, group.offset_rate, assumptions.contract_minimum) for group, members in grouped.items()]


def _line(classes: list[Commodity], offset_rate: Decimal, minimum_rate: Decimal) -> Line:
    held = [pair for each in classes for pair in each.held]
    minimum = sum((_minimum(position.quantity, array, minimum_rate) for position, array in held), ZERO)
    if len(classes) == 1:
        entry, losses, terms = TIMS_CLASS_GROUP, classes[0].losses(), {"margin_interval": classes[0].interval}
    else:
        steps = zip(*(each.losses() for each in classes), strict=True)
        losses = [sum((loss if loss > 0 else loss * offset_rate for loss in step), ZERO) for step in steps]
        entry, terms = TIMS_PRODUCT_GROUP, {"group_offset_rate": offset_rate}
    worst = max(*losses, ZERO)
    terms = {"scanning_risk": worst, "contract_minimum": minimum, **terms}
    return scan_line(entry, tuple(position for position, _ in held), max(worst, minimum), terms, losses)


def _minimum(quantity: Decimal, array: RiskArray, rate: Decimal) -> Decimal:
    """Return the minimum charge under TIMS. That of a long option stops at its value, which is all that it can lose."""
    each = rate * array.range
    return abs(quantity) * (min(each, array.value) if quantity > 0 and array.value is not None else each)
