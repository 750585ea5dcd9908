"""Where the American rules differ: annex 2 of the 2005 circular, and the initial margin of Cboe's Margin Manual."""

from collections.abc import Sequence
from functools import reduce
from operator import add

from margin.rules.amounts import NOTHING, Amount, Conditional, excess, greater
from margin.rules.formulas.alone import floored_short_option
from margin.rules.legs import Leg
from margin.rules.rule import Charge
from tabular.wording import N_


def long_option(option: Leg, share: Amount) -> Charge:
    return Charge(share * option.value, N_("A percentage of the option's value."))


def leveraged_short_option(option: Leg, floor: Amount, rate: Amount) -> Charge:
    return floored_short_option(option, option.leverage * floor, option.leverage * rate).noting(
        N_("Both percentages are multiplied by the fund's leverage.")
    )


def debit_spread(long: Leg, short: Leg) -> Charge:
    return Charge(long.value, N_("The long option is paid for in full."))


def short_straddle(call: Leg, put: Leg) -> Charge:
    return Charge(
        Conditional(call.stated, put.stated, call.stated + put.value, put.stated + call.value),
        N_(
            "The greater of the two options' own amounts, plus the other's value. When the two are equal, the "
            "text does not choose, and the lower total applies."
        ),
    )


def covered_put(put: Leg, holding: Leg) -> Charge:
    return Charge(
        holding.normal_margin + put.in_the_money,
        N_("The normal margin on the short sale, plus the put's in-the-money amount."),
    )


def greatest_loss(*legs: Leg) -> Charge:
    """A spread of several options that expire together. Its loss can only peak at a long option's strike."""
    longs, shorts = ([leg for leg in legs if leg.role.is_short is short] for short in (False, True))
    losses = []
    for peak in longs:
        owed, others = _exercised(shorts, peak), [leg for leg in longs if leg is not peak]
        losses.append(owed - _exercised(others, peak))
    values: list[Amount] = [leg.value for leg in longs]
    return Charge(
        greater(*losses, NOTHING) + reduce(add, values),
        N_("The greatest loss at expiry, if there can be one, plus the long options paid for in full."),
    )


def _exercised(options: Sequence[Leg], at: Leg) -> Amount:
    """What the options are worth at expiry, when the underlying is at one leg's strike."""
    price = at.exercise_value
    worths = (
        excess(price, each.exercise_value) if each.is_call else excess(each.exercise_value, price) for each in options
    )
    return reduce(add, worths)
