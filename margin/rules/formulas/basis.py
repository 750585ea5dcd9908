"""Convert between the amount that an article states and the equity that an account needs.

Some articles state a credit balance, which includes the short options' value. Equity already bears that value.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from operator import add

from margin.rules.amounts import Amount
from margin.rules.legs import Leg
from margin.rules.rule import Charge, Formula
from tabular.wording import N_

_READING = N_(
    "The stated amount includes the short options' value. Equity already bears it, so the requirement does not."
)


def short_values(legs: Sequence[Leg]) -> Amount:
    values: list[Amount] = [leg.value for leg in legs if leg.role.is_option and leg.role.is_short]
    return reduce(add, values)


def as_it_is(formula: Formula) -> Formula:
    return formula


def with_short_values(formula: Formula) -> Formula:
    """Wrap a formula that gives the requirement, so that its stated amount also includes the short options' value."""

    def stated_with_them(*legs: Leg) -> Charge:
        charge, values = formula(*legs), short_values(legs)
        return replace(charge, stated=values + charge.stated, in_equity=values).noting(_READING)

    return stated_with_them


def less_short_values(formula: Formula) -> Formula:
    """Wrap a formula that gives a credit balance, so that its requirement leaves out the short options' value."""

    def required_without_them(*legs: Leg) -> Charge:
        return replace(formula(*legs), in_equity=short_values(legs)).noting(_READING)

    return required_without_them
