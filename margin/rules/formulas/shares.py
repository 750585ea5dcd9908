"""Shares, funds, rights and warrants that are in no offset: CIRO's sections 5310 to 5350, 5410 and 5450."""

from margin.rules.amounts import WHOLE, greater, lesser, parameter
from margin.rules.legs import Leg
from margin.rules.rule import Charge
from tabular.wording import N_


def at_its_rate(holding: Leg, reading: str) -> Charge:
    return Charge(holding.margin_rate * holding.value, reading)


def above_par(holding: Leg) -> Charge:
    return Charge(
        holding.normal_margin,
        N_(
            "The lesser of two amounts: half of the common shares' rate on the par value, plus the price above par; "
            "and the common shares' rate on the conversion value, plus the price less that value."
        ),
    )


def under_a_cash_offer(holding: Leg) -> Charge:
    return Charge(
        (WHOLE - holding.bid_share) * holding.normal_margin,
        N_("Nothing on the fraction that the offer seeks, and the normal margin on the rest."),
    )


def warrant(warrant: Leg) -> Charge:
    return Charge(
        lesser(warrant.value, warrant.normal_margin),
        N_("The lesser of its value and the normal margin on the securities that it buys."),
    )


def warrant_with_a_rate(entered: Leg) -> Charge:
    return Charge(
        greater(entered.own_rate * entered.value, warrant(entered).stated),
        N_("The entered rate on its value, and at least what it needs without one."),
    )


def ineligible_warrant(warrant: Leg) -> Charge:
    return Charge(
        greater(parameter("ineligible_share_rate") * warrant.value, warrant.least_margin),
        N_("It is taken not to be listed in Canada or the United States, so it is margined as an ineligible share."),
    )
