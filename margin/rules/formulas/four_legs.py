"""Boxes, butterflies and condors: sections 5735 to 5740 of CIRO's rules."""

from margin.rules.amounts import excess, greater, positive
from margin.rules.formulas.combinations import spread
from margin.rules.legs import Leg
from margin.rules.rule import Charge
from tabular.wording import N_


def firm_box(long_call: Leg, short_put: Leg, long_put: Leg, short_call: Leg) -> Charge:
    net_value = long_call.value + long_put.value - short_call.value - short_put.value
    return Charge(
        positive(long_call.exercise_value - long_put.exercise_value + net_value),
        N_("What the box will cost or bring at expiry, plus the net value of its options."),
    )


def client_box(long_call: Leg, short_put: Leg, long_put: Leg, short_call: Leg) -> Charge:
    return Charge(
        greater(spread(long_call, short_call).stated, spread(long_put, short_put).stated),
        N_("The greater of its two spreads. The text's other, lower limb is not defined, and is not used."),
    )


def net_value(low_wing: Leg, low_body: Leg, high_body: Leg, high_wing: Leg) -> Charge:
    return Charge(
        excess(low_wing.value + high_wing.value, low_body.value + high_body.value),
        N_("The net market value, which is all that can be lost."),
    )


def one_wing(low_wing: Leg, low_body: Leg, high_body: Leg, high_wing: Leg) -> Charge:
    return Charge(
        low_body.exercise_value - low_wing.exercise_value,
        N_("The width of one wing, since only one can lose. With unequal wings, the legs pair as spreads."),
    )
