"""Where Rule Eleven differed: the "present rule" columns and the struck text of the 2004 circulars."""

from margin.rules.amounts import NOTHING, WHOLE, Amount, Conditional, excess, greater, lesser, parameter, positive
from margin.rules.formulas.combinations import loss_if_exercised
from margin.rules.legs import Leg
from margin.rules.rule import Charge
from tabular.wording import N_

_HALF = parameter("in_the_money_loan_share")


def firm_spread(long: Leg, short: Leg, least_loss: Amount | None = None) -> Charge:
    """A firm's call spread or put spread: article 11228 a)."""
    loss, gain = loss_if_exercised(long, short), loss_if_exercised(short, long)
    if least_loss is not None:
        loss = greater(loss, least_loss)
    return Charge(
        excess(long.value + lesser(loss, short.stated), lesser(gain, _HALF * long.in_the_money)),
        N_(
            "The long option's value; plus the loss if both are exercised, up to the short option's own amount; "
            "or less the gain, up to half of the long option's in-the-money amount."
        ),
    )


def short_straddle(call: Leg, put: Leg) -> Charge:
    """A short call with a short put: articles 11205 b) and 11228 b)."""
    by_call, by_put = call.stated + put.in_the_money, put.stated + call.in_the_money
    return Charge(
        Conditional(call.stated, put.stated, by_call, by_put),
        N_(
            "The greater of the two options' own amounts, plus the other's in-the-money amount. When the two are "
            "equal, the text does not choose, and the lower total applies."
        ),
    )


def long_straddle(call: Leg, put: Leg, call_counts: bool, put_counts: bool) -> Charge:
    """A firm's long call with a long put: article 11228 c)."""
    counted: list[Amount] = [leg.in_the_money for leg, counts in ((call, call_counts), (put, put_counts)) if counts]
    loan = _HALF * sum(counted[1:], counted[0]) if counted else NOTHING
    return Charge(
        excess(call.value + put.value, greater(put.exercise_value - call.exercise_value, loan)),
        N_(
            "Both values, less the greater of the put's exercise value above the call's and half of the "
            "in-the-money amounts. By the article's note, such an amount counts only from a premium of $1."
        ),
    )


def three_legs(long_call: Leg, short_call: Leg, put: Leg) -> Charge:
    """A firm's long call with a short call and a long put: article 11228 d)."""
    at_exercise = long_call.exercise_value - lesser(short_call.exercise_value, put.exercise_value)
    return Charge(
        positive(long_call.value + put.value + at_exercise),
        N_("The long options' value, plus the long call's exercise value less the lower of the other two."),
    )


def client_short_call(call: Leg, holding: Leg) -> Charge:
    """A client's short call with the securities held long: article 11206 a)."""
    loan = (WHOLE - holding.margin_rate) * lesser(holding.value, call.exercise_value)
    return Charge(
        holding.value - loan, N_("The securities are lent against at the lower of their value and the exercise value.")
    )


def client_short_put(put: Leg, holding: Leg) -> Charge:
    """A client's short put with the securities sold short: article 11206 d)."""
    return Charge(
        (WHOLE + holding.margin_rate) * greater(holding.value, put.exercise_value),
        N_(
            "The normal credit balance, on the higher of the securities' value and the exercise value. Equity "
            "already bears the short securities and the put."
        ),
        in_equity=holding.value + put.value,
    )


def normal_margin_only(option: Leg, holding: Leg) -> Charge:
    """A firm's short option hedged by its underlying: article 11229 a)."""
    return Charge(holding.normal_margin, N_("The normal margin on the underlying, and nothing for the option."))


def client_long_put(put: Leg, holding: Leg) -> Charge:
    """A client's long put with the securities held long: article 11207 b)."""
    extra = lesser(put.out_of_the_money, parameter("protective_put_cap") * holding.value)
    return Charge(
        put.value + holding.normal_margin + extra,
        N_("This is never less than the two legs apart, so the least pairing never uses it."),
    )


def firm_long_put(put: Leg, holding: Leg) -> Charge:
    """A firm's long put with the securities held long: article 11230."""
    return Charge(
        put.value + lesser(put.out_of_the_money, holding.normal_margin),
        N_("The put's value, plus its out-of-the-money amount up to the normal capital."),
    )
