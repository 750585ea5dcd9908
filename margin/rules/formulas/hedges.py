"""Options held against their underlying: articles 9606 and 9656, and their like in other classes."""

from margin.rules.amounts import Amount, excess, greater, lesser, positive
from margin.rules.legs import Leg
from margin.rules.rule import Charge
from tabular.wording import N_


def short_option(option: Leg, holding: Leg) -> Charge:
    """A short option hedged by its underlying: article 9606 a) and b)."""
    return Charge(
        excess(holding.normal_margin, option.in_the_money),
        N_(
            "The normal margin less the in-the-money amount, and never below zero. This is the lesser of the normal "
            "margin and what the exercise value leaves uncovered."
        ),
    )


def short_option_less_its_value(option: Leg, holding: Leg) -> Charge:
    """A firm's short currency option hedged by the currency: article 9656 a) and b)."""
    return Charge(
        positive(holding.normal_margin - option.in_the_money - option.value),
        N_("The normal capital, less the in-the-money amount and the option's value, and never below zero."),
    )


def long_call_as_credit(call: Leg, holding: Leg) -> Charge:
    """A client's long call with the underlying sold short, stated as a credit balance: article 9606 c)."""
    return Charge(
        call.value + lesser(call.exercise_value, holding.value + holding.normal_margin),
        N_(
            "The call's value, plus the lesser of its exercise value and the normal credit balance. That includes "
            "the value of what was sold short, which equity already bears."
        ),
        in_equity=holding.value,
    )


def long_call(call: Leg, holding: Leg) -> Charge:
    """A firm's long call with the underlying sold short: article 9656 c)."""
    return Charge(
        excess(call.value + lesser(call.out_of_the_money, holding.normal_margin), call.in_the_money),
        N_("The call's value, plus its out-of-the-money amount up to the normal margin, less its in-the-money amount."),
    )


def long_put(put: Leg, holding: Leg) -> Charge:
    """A long put with the underlying held long: article 9606 d)."""
    return Charge(
        lesser(holding.normal_margin, excess(holding.value + put.value, put.exercise_value)),
        N_("The lesser of the normal margin and the excess of both values over the put's exercise value."),
    )


def long_put_less_in_the_money(put: Leg, holding: Leg) -> Charge:
    """A firm's long currency put with the currency held long: article 9656 d)."""
    return Charge(
        excess(long_put(put, holding).stated, put.in_the_money),
        N_("As for a client, less the put's in-the-money amount, and never below zero."),
    )


def conversion_cost(call: Leg, put: Leg, value: Amount) -> Amount:
    return put.value - call.value + value - lesser(put.exercise_value, call.exercise_value)


def reconversion_cost(call: Leg, put: Leg, value: Amount) -> Amount:
    return call.value - put.value + greater(call.exercise_value, put.exercise_value) - value


def conversion(call: Leg, put: Leg, holding: Leg) -> Charge:
    """A short call, a long put and the underlying held long: article 9106 e)."""
    return Charge(
        positive(conversion_cost(call, put, holding.value)),
        N_("The net value of the three legs, less the lower exercise value, which is assured."),
    )


def reconversion(call: Leg, put: Leg, holding: Leg) -> Charge:
    """A long call, a short put and the underlying sold short: article 9106 f)."""
    return Charge(
        positive(reconversion_cost(call, put, holding.value)),
        N_("The net value of the three legs, plus the higher exercise value, which is the most that it can cost."),
    )
