"""Where the American rules differ: annex 2 of the 2005 circular, and the comparison in that of 2004."""

from margin.rules.amounts import Amount, Conditional
from margin.rules.legs import Leg
from margin.rules.rule import Charge
from tabular.wording import N_


def long_option(option: Leg, share: Amount) -> Charge:
    return Charge(share * option.value, N_("A percentage of the option's value."))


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
