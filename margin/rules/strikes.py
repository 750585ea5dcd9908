"""Conditions on the legs' strikes."""

from collections.abc import Callable
from decimal import Decimal
from itertools import combinations, pairwise

from margin.rules.contract import Contract
from margin.rules.legs import Role
from margin.rules.masks import Legs, alike, all_of
from margin.rules.rule import Condition, Mask, Setting
from tabular.wording import N_


def _strike(contract: Contract, _: Setting) -> Decimal:
    """Return the strike in Canadian dollars, since options on one share may be priced in two currencies."""
    strike: Decimal = getattr(contract.instrument, "strike", Decimal(0))
    currency = contract.underlying.currency
    return strike * currency.price if currency and currency.price else strike


def _put_above_long_call(legs: Legs) -> Mask:
    strikes = {leg.role: leg.each(_strike) for leg in legs}
    return strikes[Role.LONG_PUT] > strikes[Role.LONG_CALL]


def _bought_for_a_debit(legs: Legs) -> Mask:
    long, short = (leg.each(_strike) for leg in legs)
    return long < short if legs[0].role.is_call else long > short


def _rising(body_has_one_strike: bool) -> Callable[[Legs], Mask]:
    def holds(legs: Legs) -> Mask:
        strikes = [leg.each(_strike) for leg in legs]
        steps = enumerate(pairwise(strikes))
        return all_of(legs, (low == high if body_has_one_strike and n == 1 else low < high for n, (low, high) in steps))

    return holds


def _equal_wings(legs: Legs) -> Mask:
    low_wing, low_body, high_body, high_wing = (leg.each(_strike) for leg in legs)
    return all_of(legs, [low_body - low_wing == high_wing - high_body])


def _in_order(legs: Legs) -> Mask:
    alike_legs = ((low, high) for low, high in combinations(legs, 2) if low.role is high.role)
    return all_of(legs, (low.each(_strike) <= high.each(_strike) for low, high in alike_legs))


IN_ORDER = Condition(N_("Of two legs on one side, the lower strike is named first."), _in_order, early=True)
DEBIT_SPREAD = Condition(N_("The long option has the better strike."), _bought_for_a_debit)
CREDIT_SPREAD = Condition(
    N_("The long option does not have the better strike."), lambda legs: ~_bought_for_a_debit(legs)
)
PUT_ABOVE_LONG_CALL = Condition(N_("The put's strike is above the long call's."), _put_above_long_call)
BUTTERFLY_STRIKES = Condition(N_("The body has one strike, between the wings."), _rising(True), early=True)
CONDOR_STRIKES = Condition(N_("The body has two strikes, between the wings."), _rising(False), early=True)
EQUAL_WINGS = Condition(N_("The two wings are equally wide."), _equal_wings)
BOX_STRIKES = Condition(
    N_("The long call and the short put share one strike, and the long put and the short call another."),
    lambda legs: alike(legs, legs[:2], _strike) & alike(legs, legs[2:], _strike),
    early=True,
)
