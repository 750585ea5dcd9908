"""Futures, options on them, and their offsets: articles 9122 to 9126 and 9311 to 9325."""

from margin.rules.amounts import NOTHING, greater, lesser, size_of
from margin.rules.formulas.hedges import conversion_cost, reconversion_cost
from margin.rules.formulas.tracking import tracking_error
from margin.rules.legs import Leg
from margin.rules.rule import Charge
from tabular.wording import N_


def from_the_table(contract: Leg) -> Charge:
    return Charge(contract.outright_margin, N_("The exchange's margin, for a speculator unless the account hedges."))


def at_the_entered_rate(future: Leg) -> Charge:
    return Charge(
        future.margin_rate * size_of(future.futures_value),
        N_("Futures that are not in the exchange's table take the underlying's entered rate, on their value."),
    )


def long_option_from_the_table(option: Leg) -> Charge:
    return Charge(lesser(option.outright_margin, option.value), N_("The exchange's margin, up to the option's value."))


def scanned(option: Leg) -> Charge:
    return Charge(
        option.scanned_loss,
        N_("An option that is not in the exchange's table is charged its worst loss in the SPAN scenarios."),
    )


def spread(first: Leg, second: Leg) -> Charge:
    return Charge(
        greater(first.spread_margin, second.spread_margin),
        N_("The exchange's margin on a spread; the greater, if the two contracts have different ones."),
    )


def option_against_futures(option: Leg, future: Leg) -> Charge:
    return Charge(option.spread_margin, N_("The exchange's margin on a spread in that option."))


def against_a_holding(future: Leg, holding: Leg) -> Charge:
    """Futures against shares, a basket or index units: articles 9123 and 9125."""
    return Charge(
        tracking_error(future, holding) + holding.incremental_margin,
        N_("The tracking error, plus a basket's incremental margin."),
    )


def short_option(option: Leg, future: Leg) -> Charge:
    """A short option hedged by futures: article 9126 a) and b)."""
    return Charge(
        greater(future.stated - option.value, tracking_error(option, future)),
        N_("The margin on the futures less the option's value, and at least the tracking error."),
    )


def long_option(option: Leg, future: Leg) -> Charge:
    """A long option, at or in the money, held against futures: article 9126 c) and d)."""
    return Charge(
        greater(option.value - option.in_the_money, tracking_error(option, future)),
        N_("The option's value less its in-the-money amount, and at least the tracking error."),
    )


def long_option_out_of_the_money(option: Leg, future: Leg) -> Charge:
    strike, value = option.exercise_value, future.futures_value
    at_risk = lesser(strike - value if option.is_call else value - strike, future.stated)
    return Charge(
        greater(option.value + at_risk, tracking_error(option, future)),
        N_(
            "The option's value, plus what the futures can lose before they reach the strike, up to their margin; "
            "and at least the tracking error."
        ),
    )


def net_position(future: Leg, holding: Leg) -> Charge:
    """A firm's futures against the same security: section 5671."""
    return Charge(NOTHING, N_("Only the net position is margined."))


def conversion(call: Leg, put: Leg, future: Leg) -> Charge:
    """A short call, a long put and long futures: article 9126 e)."""
    return Charge(
        greater(conversion_cost(call, put, future.futures_value), tracking_error(call, future)),
        N_("As with the underlying, on the futures' value, and at least the tracking error."),
    )


def reconversion(call: Leg, put: Leg, future: Leg) -> Charge:
    """A long call, a short put and short futures: article 9126 f)."""
    return Charge(
        greater(reconversion_cost(call, put, future.futures_value), tracking_error(call, future)),
        N_("As with the underlying, on the futures' value, and at least the tracking error."),
    )
