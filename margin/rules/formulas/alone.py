"""The margin on a position that is not part of any offset."""

from collections.abc import Sequence
from dataclasses import replace

from margin.rules.amounts import NOTHING, WHOLE, Amount, excess, greater, lesser, parameter
from margin.rules.legs import Leg
from margin.rules.rule import Charge
from tabular.wording import N_


def time_value(option: Leg) -> Amount:
    return excess(option.value, option.in_the_money)


def long_option(option: Leg) -> Charge:
    """A long option: articles 9602 and 9652."""
    return Charge(
        lesser(time_value(option) + lesser(option.normal_margin, option.in_the_money), option.value),
        N_(
            "The time value, plus the in-the-money amount up to the normal margin. It never exceeds the option's "
            "value, which matters for a European option priced under its intrinsic value."
        ),
    )


def long_dated_option(option: Leg) -> Charge:
    share = parameter("long_dated_time_value_share")
    return Charge(
        lesser(share * time_value(option) + lesser(option.normal_margin, option.in_the_money), option.value),
        N_(
            "From nine months, only half of the time value is charged. Months are calendar months, and the last "
            "day counts: from 31 May, they end on the last day of February."
        ),
    )


def under_a_bid(ordinary: Charge, legs: Sequence[Leg]) -> Charge:
    """A long call on shares under a take-over bid: articles 11202 b) and 11227 b), which Rule Nine keeps."""
    (call,) = legs
    assured = excess(call.value, excess(call.bid_value, call.exercise_value))
    return replace(ordinary, stated=call.bid_share * assured + (WHOLE - call.bid_share) * ordinary.stated).noting(
        N_(
            "For the share of the securities that the bid seeks, the call's value less the excess of the bid over "
            "the strike; for the rest, the ordinary amount."
        )
    )


def paid_in_full(option: Leg) -> Charge:
    return Charge(option.value, N_("The option has no loan value."))


def lent_half_in_the_money(option: Leg) -> Charge:
    """A firm's long option under the repealed 11227 A), which its over-the-counter options still follow."""
    return Charge(
        excess(option.value, parameter("in_the_money_loan_share") * option.in_the_money),
        N_("The option's value, less half of its in-the-money amount."),
    )


def _risk(option: Leg, rate: Amount | None) -> Amount:
    return (option.normal_margin if rate is None else rate * option.underlying_value) - option.out_of_the_money


def short_option(option: Leg, rate: Amount | None = None) -> Charge:
    """A firm's short option: article 9653. With no `rate`, the underlying's normal rate applies."""
    return Charge(
        greater(_risk(option, rate), NOTHING),
        N_("A percentage of the underlying, less the out-of-the-money amount, and never below zero."),
    )


def floored_short_option(option: Leg, floor: Amount, rate: Amount | None = None) -> Charge:
    """A client's short option: article 9603, before the option's own value is added."""
    base = option.underlying_value if option.is_call else option.exercise_value
    return Charge(
        greater(_risk(option, rate), floor * base),
        N_(
            "A percentage of the underlying, less the out-of-the-money amount. The floor is taken on the underlying "
            "for a call, and on the exercise value for a put."
        ),
    )


def short_option_floored_on_underlying(option: Leg, floor: Amount, rate: Amount | None = None) -> Charge:
    """A client's short option under Rule Eleven: article 11203."""
    return Charge(
        greater(_risk(option, rate), floor * option.underlying_value),
        N_(
            "A percentage of the underlying, less the out-of-the-money amount. The floor is taken on the underlying, "
            "for a put too."
        ),
    )


def over_the_counter_short_option(option: Leg) -> Charge:
    """A client's short over-the-counter option, whose floor is a share of the normal rate."""
    return floored_short_option(option, parameter("over_the_counter_floor_share") * option.margin_rate)


def covered_option(option: Leg) -> Charge:
    """A short option covered by an escrow receipt or a guarantee: articles 9604 and 9654."""
    return Charge(NOTHING, N_("Nothing is required. The option and its cover both stay out of equity."))


def security(holding: Leg) -> Charge:
    return Charge(holding.margin_rate * holding.value, N_("The entered margin rate, on the market value."))


def cheap_short_share(holding: Leg) -> Charge:
    return Charge(
        holding.normal_margin, N_("A share sold short needs a minimum amount a share, however low its price.")
    )


def qualifying_basket(basket: Leg) -> Charge:
    return Charge(
        basket.normal_margin + basket.incremental_margin,
        N_("The index's rate, plus each member's missing weight at that member's rate."),
    )


def other_basket(basket: Leg) -> Charge:
    return Charge(
        basket.own_rate * basket.value,
        N_("A basket that does not qualify is margined share by share, and enters no offset."),
    )


def commitment(commitment: Leg) -> Charge:
    return Charge(commitment.normal_margin, N_("A commitment in no offset is margined like the units themselves."))
