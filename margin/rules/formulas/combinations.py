"""Options held together: articles 9605 and 9655, and their like in other classes."""

from collections.abc import Sequence
from dataclasses import replace

from margin.rules.amounts import Amount, excess, greater, lesser, parameter, positive
from margin.rules.formulas.alone import time_value
from margin.rules.legs import Leg
from margin.rules.rule import Charge, Formula
from tabular.wording import N_


def loss_if_exercised(long: Leg, short: Leg) -> Amount:
    if long.is_call:
        return excess(long.exercise_value, short.exercise_value)
    return excess(short.exercise_value, long.exercise_value)


def spread(long: Leg, short: Leg) -> Charge:
    """A call spread or a put spread: articles 9605 a) and 9655 a)."""
    return Charge(
        lesser(short.stated, loss_if_exercised(long, short)),
        N_("The lesser of the short option's own amount and the loss if both options are exercised."),
    )


def paid_for(formula: Formula) -> Formula:
    """Wrap a spread formula whose stated amount is a credit balance that gives neither option any value."""

    def with_both_values(long: Leg, short: Leg) -> Charge:
        return replace(formula(long, short), in_equity=short.value - long.value).noting(
            N_(
                "The stated amount is a credit balance that gives neither option a value. Equity counts both, "
                "so the requirement adds the long option's value and takes off the short one's."
            )
        )

    return with_both_values


def short_straddle(call: Leg, put: Leg) -> Charge:
    """A short call with a short put: articles 9605 b) and 9655 b)."""
    return Charge(
        greater(call.stated, put.stated, put.exercise_value - call.exercise_value),
        N_("The greatest of each option's own amount and the excess of the put's exercise value over the call's."),
    )


def long_straddle(call: Leg, put: Leg) -> Charge:
    """A long call with a long put: articles 9605 c) and 9655 c)."""
    assured = excess(put.exercise_value, call.exercise_value)
    return Charge(
        lesser(call.stated + put.stated, excess(call.value + put.value, assured)),
        N_(
            "The lesser of both options' own amounts and their value less the excess of the put's exercise value "
            "over the call's, and never below zero."
        ),
    )


def three_legs(long_call: Leg, short_call: Leg, put: Leg) -> Charge:
    """A long call with a short call and a long put: articles 9605 d) and 9655 d)."""
    at_exercise = long_call.exercise_value - lesser(short_call.exercise_value, put.exercise_value)
    return Charge(
        positive(long_call.value + put.value - short_call.value + at_exercise),
        N_(
            "The net value of the three options, plus the long call's exercise value less the lower of the other "
            "two. That difference may be negative, but the total is never below zero."
        ),
    )


def warrant_spread(warrant: Leg, call: Leg, long_dated: bool = False) -> Charge:
    """A long warrant with a short call: article 9105 e)."""
    in_the_money: Amount = warrant.in_the_money
    if long_dated:
        in_the_money = parameter("long_dated_warrant_share") * in_the_money
    risk = lesser(call.normal_margin, loss_if_exercised(warrant, call))
    return Charge(
        risk + parameter("warrant_time_value_share") * time_value(warrant) + in_the_money,
        N_(
            "The loss if both are exercised, up to the normal margin; plus a quarter of the warrant's time value; "
            "plus its in-the-money amount, halved from nine months."
        ),
    )


def with_a_sponsored_leg(ordinary: Charge, legs: Sequence[Leg]) -> Charge:
    """Put a floor on an offset that includes a sponsored option: the closing sentence of articles 11205 and 11228."""
    floor: Amount = parameter("sponsored_floor") * legs[0].underlying_value
    for leg in legs:
        # If the stated amount includes a short sale's proceeds, the floor comes on top of them.
        if leg.role.is_holding and ordinary.in_equity is not None and leg.value in ordinary.in_equity.figures():
            floor += leg.value
    return replace(ordinary, stated=greater(ordinary.stated, floor)).noting(
        N_("The stated amount is at least a percentage of the underlying.")
    )
