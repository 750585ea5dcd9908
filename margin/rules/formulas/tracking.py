"""Offsets between products that follow one index, and may drift apart: articles 9108, 9109 and 9210."""

from margin.rules.amounts import Amount, excess, greater, lesser, positive
from margin.rules.formulas.combinations import loss_if_exercised
from margin.rules.legs import TRACKING_RATE, Leg, Role
from margin.rules.rule import Charge, Formula
from tabular.wording import N_


def tracking_error(first: Leg, second: Leg) -> Amount:
    """Return the tracking-error rate times the value of what futures hedge, or else of the index units."""
    for leg, other in ((first, second), (second, first)):
        if leg.role in (Role.LONG_FUTURE, Role.SHORT_FUTURE):
            return TRACKING_RATE * other.underlying_value
    return TRACKING_RATE * greater(first.units_value, second.units_value)


def spread(long: Leg, short: Leg) -> Charge:
    """A spread between options on two products that follow one index: article 9108 a)."""
    return Charge(
        lesser(short.stated, greater(loss_if_exercised(long, short), tracking_error(long, short))),
        N_("As for any spread, but the loss counts as at least the tracking error."),
    )


def at_least_tracking_error(formula: Formula) -> Formula:
    """Wrap a two-leg formula so that it requires at least the tracking error: article 9108 b)."""

    def floored(first: Leg, second: Leg) -> Charge:
        charge = formula(first, second).at_least(tracking_error(first, second))
        return charge.noting(N_("The requirement is at least the tracking error."))

    return floored


def against_a_related_holding(formula: Formula) -> Formula:
    """Adapt a hedging formula to a holding of a related index product: article 9109 a), b), d), e) and f)."""

    def adjusted(*legs: Leg) -> Charge:
        option, holding = legs[0], legs[-1]
        charge, error = formula(*legs), tracking_error(option, holding)
        if len(legs) == 2 and option.role is Role.SHORT_CALL:
            charge = charge.plus(error).noting(N_("The tracking error is added."))
        else:
            charge = charge.at_least(error).noting(N_("The requirement is at least the tracking error."))
        return charge.plus(holding.incremental_margin).noting(N_("A basket's incremental margin is added."))

    return adjusted


def long_call(call: Leg, holding: Leg) -> Charge:
    """A long call with a related index product sold short: article 9109 c)."""
    risk = greater(lesser(call.out_of_the_money, holding.normal_margin), tracking_error(call, holding))
    return Charge(
        excess(call.value + risk, call.in_the_money) + holding.incremental_margin,
        N_(
            "As against the call's own underlying, but the out-of-the-money amount counts as at least the tracking "
            "error, and a basket's incremental margin is added."
        ),
    )


def basket_against_units(basket: Leg, units: Leg) -> Charge:
    return Charge(
        (TRACKING_RATE + basket.incremental_rate) * units.value,
        N_("The tracking-error rate and the basket's incremental rate, on the value of the units."),
    )


def commitment_and_call(basket: Leg, call: Leg, commitment: Leg) -> Charge:
    """A basket with a short call on units and a commitment to underwrite them: article 9210."""
    return Charge(
        excess(basket.normal_margin, call.value) + basket.incremental_margin,
        N_("The normal capital on the basket less the call's value, plus the basket's incremental margin."),
    )


def commitment_and_put(basket: Leg, put: Leg, commitment: Leg) -> Charge:
    """A basket with a long put on units and a commitment to underwrite them: article 9210."""
    at_risk = lesser(basket.normal_margin, basket.value - put.exercise_value)
    return Charge(
        positive(put.value + at_risk) + basket.incremental_margin,
        N_(
            "The put's value, plus the basket's value above the exercise value up to the normal capital, plus the "
            "basket's incremental margin."
        ),
    )
