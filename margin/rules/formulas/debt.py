"""Debt, alone and in offsets: sections 5210 to 5230, 5611 to 5631 and 5671."""

from margin.rules.amounts import NOTHING, excess, greater, lesser, parameter, size_of
from margin.rules.legs import Leg
from margin.rules.rule import Charge
from tabular.wording import N_


def at_the_sections_rate(holding: Leg, reading: str) -> Charge:
    return Charge(holding.margin_rate * holding.value, reading).noting(
        N_("The rate shown is on the market value. An entered rate applies only where it is higher.")
    )


def net_position(future: Leg, holding: Leg) -> Charge:
    """The first leg may also be a bond."""
    return Charge(
        holding.margin_rate * size_of(holding.matched_value - future.matched_value),
        N_("Equal market values need no margin. What is left of either position is margined on its own line."),
    )


def difference(long: Leg, short: Leg) -> Charge:
    return Charge(size_of(long.stated - short.stated), N_("The larger of the two margins, less the smaller."))


def excess_over_the_bond(derived: Leg, bond: Leg) -> Charge:
    return Charge(
        excess(derived.stated, bond.stated),
        N_("The margin on the strip or the mortgage-backed security, less the margin on the bond."),
    )


def the_greater(first: Leg, second: Leg) -> Charge:
    return Charge(greater(first.stated, second.stated), N_("The larger of the two margins."))


def the_greater_up_to_a_rate(long: Leg, short: Leg) -> Charge:
    return Charge(
        lesser(greater(long.stated, short.stated), parameter("strip_offset_cap") * long.value),
        N_("The larger of the two margins, up to a share of one leg's market value."),
    )


def half_the_greater(future: Leg, holding: Leg) -> Charge:
    """The first leg may also be a bond."""
    return Charge(
        parameter("across_bands_share") * greater(future.stated, holding.stated),
        N_("Half of the larger of the two margins."),
    )


def half_the_total(long: Leg, short: Leg) -> Charge:
    return Charge(parameter("across_bands_share") * (long.stated + short.stated), N_("Half of the two margins' total."))


def same_security(future: Leg, holding: Leg) -> Charge:
    return Charge(NOTHING, N_("Futures on the very security that is held offset it, in equal face amounts."))
