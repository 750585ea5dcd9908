"""Every position and combination that some rulebook has a rule for. The codes are stored with each line."""

from margin.rules.conditions import ONE_EXPIRY
from margin.rules.legs import Role
from margin.rules.rule import Condition, Strategy
from margin.rules.strikes import BOX_STRIKES, BUTTERFLY_STRIKES, CONDOR_STRIKES, EQUAL_WINGS, IN_ORDER
from tabular.wording import N_

# Alone

LONG_CALL = Strategy("long_call", N_("Long call"), call=Role.LONG_CALL)
LONG_PUT = Strategy("long_put", N_("Long put"), put=Role.LONG_PUT)
LONG_OPTIONS = (LONG_CALL, LONG_PUT)
SHORT_OPTIONS = (
    Strategy("short_call", N_("Short call"), call=Role.SHORT_CALL),
    Strategy("short_put", N_("Short put"), put=Role.SHORT_PUT),
)
COVERED_OPTIONS = (
    Strategy("covered_call", N_("Short call covered by an escrow receipt"), call=Role.COVERED_CALL),
    Strategy("covered_put", N_("Short put covered by an escrow receipt or a guarantee"), put=Role.COVERED_PUT),
)
SHORT_HOLDING = Strategy("short_holding", N_("Securities sold short"), holding=Role.SHORT_HOLDING)
LONG_HOLDING = Strategy("long_holding", N_("Securities held long"), holding=Role.LONG_HOLDING)
HOLDINGS = (LONG_HOLDING, SHORT_HOLDING)
WARRANTS = (
    Strategy("long_warrant", N_("Long warrant"), warrant=Role.LONG_WARRANT),
    Strategy("short_warrant", N_("Short warrant"), warrant=Role.SHORT_WARRANT),
)
COMMITMENT = Strategy("commitment", N_("Underwriting commitment"), commitment=Role.COMMITMENT)
FUTURES = (
    Strategy("long_future", N_("Long futures"), future=Role.LONG_FUTURE),
    Strategy("short_future", N_("Short futures"), future=Role.SHORT_FUTURE),
)
LONG_FUTURE_OPTIONS = (
    Strategy("long_future_call", N_("Long call on futures"), call=Role.LONG_FUTURE_CALL),
    Strategy("long_future_put", N_("Long put on futures"), put=Role.LONG_FUTURE_PUT),
)
SHORT_FUTURE_OPTIONS = (
    Strategy("short_future_call", N_("Short call on futures"), call=Role.SHORT_FUTURE_CALL),
    Strategy("short_future_put", N_("Short put on futures"), put=Role.SHORT_FUTURE_PUT),
)

# Options together

SPREADS = (
    Strategy("call_spread", N_("Call spread"), long=Role.LONG_CALL, short=Role.SHORT_CALL),
    Strategy("put_spread", N_("Put spread"), long=Role.LONG_PUT, short=Role.SHORT_PUT),
)
SHORT_STRADDLE = Strategy("short_straddle", N_("Short call and short put"), call=Role.SHORT_CALL, put=Role.SHORT_PUT)
LONG_STRADDLE = Strategy("long_straddle", N_("Long call and long put"), call=Role.LONG_CALL, put=Role.LONG_PUT)
THREE_LEGS = Strategy(
    "three_legs",
    N_("Long call, short call and long put"),
    long_call=Role.LONG_CALL,
    short_call=Role.SHORT_CALL,
    put=Role.LONG_PUT,
)
WARRANT_SPREAD = Strategy(
    "warrant_spread", N_("Long warrant and short call"), warrant=Role.LONG_WARRANT, call=Role.SHORT_CALL
)

# Options with the underlying

SHORT_CALL_HEDGED = Strategy(
    "short_call_long_holding", N_("Short call and long underlying"), call=Role.SHORT_CALL, holding=Role.LONG_HOLDING
)
SHORT_PUT_HEDGED = Strategy(
    "short_put_short_holding", N_("Short put and short underlying"), put=Role.SHORT_PUT, holding=Role.SHORT_HOLDING
)
LONG_CALL_HEDGED = Strategy(
    "long_call_short_holding", N_("Long call and short underlying"), call=Role.LONG_CALL, holding=Role.SHORT_HOLDING
)
LONG_PUT_HEDGED = Strategy(
    "long_put_long_holding", N_("Long put and long underlying"), put=Role.LONG_PUT, holding=Role.LONG_HOLDING
)
CONVERSION = Strategy(
    "conversion", N_("Conversion"), call=Role.SHORT_CALL, put=Role.LONG_PUT, holding=Role.LONG_HOLDING
)
RECONVERSION = Strategy(
    "reconversion", N_("Reconversion"), call=Role.LONG_CALL, put=Role.SHORT_PUT, holding=Role.SHORT_HOLDING
)
HEDGES = (SHORT_CALL_HEDGED, SHORT_PUT_HEDGED, LONG_CALL_HEDGED, LONG_PUT_HEDGED, CONVERSION, RECONVERSION)
BASKET_AGAINST_UNITS = (
    Strategy(
        "long_basket_short_units", N_("Long basket and short units"), basket=Role.LONG_HOLDING, units=Role.SHORT_HOLDING
    ),
    Strategy(
        "short_basket_long_units", N_("Short basket and long units"), basket=Role.SHORT_HOLDING, units=Role.LONG_HOLDING
    ),
)
COMMITMENT_AND_CALL = Strategy(
    "commitment_short_call",
    N_("Long basket, short call on units and underwriting commitment"),
    basket=Role.LONG_HOLDING,
    call=Role.SHORT_CALL,
    commitment=Role.COMMITMENT,
)
COMMITMENT_AND_PUT = Strategy(
    "commitment_long_put",
    N_("Long basket, long put on units and underwriting commitment"),
    basket=Role.LONG_HOLDING,
    put=Role.LONG_PUT,
    commitment=Role.COMMITMENT,
)

# Debt

_DEBT_PAIR = N_("Long debt and short debt")
DEBT_PAIR = Strategy("debt_pair", _DEBT_PAIR, long=Role.LONG_HOLDING, short=Role.SHORT_HOLDING)
# The first leg is the strip or the mortgage-backed security.
DERIVED_DEBT_PAIRS = (
    Strategy("long_derived_debt", _DEBT_PAIR, long=Role.LONG_HOLDING, short=Role.SHORT_HOLDING),
    Strategy("short_derived_debt", _DEBT_PAIR, short=Role.SHORT_HOLDING, long=Role.LONG_HOLDING),
)

# Futures

FUTURES_SPREAD = Strategy("futures_spread", N_("Futures spread"), long=Role.LONG_FUTURE, short=Role.SHORT_FUTURE)
FUTURES_AGAINST_HOLDING = (
    Strategy(
        "long_future_short_holding",
        N_("Long futures and short securities"),
        future=Role.LONG_FUTURE,
        holding=Role.SHORT_HOLDING,
    ),
    Strategy(
        "short_future_long_holding",
        N_("Short futures and long securities"),
        future=Role.SHORT_FUTURE,
        holding=Role.LONG_HOLDING,
    ),
)
SHORT_CALL_AND_FUTURE = Strategy(
    "short_call_long_future", N_("Short call and long futures"), call=Role.SHORT_CALL, future=Role.LONG_FUTURE
)
SHORT_PUT_AND_FUTURE = Strategy(
    "short_put_short_future", N_("Short put and short futures"), put=Role.SHORT_PUT, future=Role.SHORT_FUTURE
)
LONG_CALL_AND_FUTURE = Strategy(
    "long_call_short_future", N_("Long call and short futures"), call=Role.LONG_CALL, future=Role.SHORT_FUTURE
)
LONG_PUT_AND_FUTURE = Strategy(
    "long_put_long_future", N_("Long put and long futures"), put=Role.LONG_PUT, future=Role.LONG_FUTURE
)
FUTURES_CONVERSION = Strategy(
    "futures_conversion",
    N_("Conversion with futures"),
    ONE_EXPIRY,
    call=Role.SHORT_CALL,
    put=Role.LONG_PUT,
    future=Role.LONG_FUTURE,
)
FUTURES_RECONVERSION = Strategy(
    "futures_reconversion",
    N_("Reconversion with futures"),
    ONE_EXPIRY,
    call=Role.LONG_CALL,
    put=Role.SHORT_PUT,
    future=Role.SHORT_FUTURE,
)
FUTURES_HEDGES = (
    SHORT_CALL_AND_FUTURE,
    SHORT_PUT_AND_FUTURE,
    LONG_CALL_AND_FUTURE,
    LONG_PUT_AND_FUTURE,
    FUTURES_CONVERSION,
    FUTURES_RECONVERSION,
)
FUTURE_OPTION_SPREADS = (
    Strategy(
        "future_call_spread", N_("Call spread on futures"), long=Role.LONG_FUTURE_CALL, short=Role.SHORT_FUTURE_CALL
    ),
    Strategy("future_put_spread", N_("Put spread on futures"), long=Role.LONG_FUTURE_PUT, short=Role.SHORT_FUTURE_PUT),
    Strategy(
        "short_future_straddle",
        N_("Short call and short put on futures"),
        call=Role.SHORT_FUTURE_CALL,
        put=Role.SHORT_FUTURE_PUT,
    ),
)
FUTURE_OPTIONS_HEDGED = tuple(
    Strategy(
        f"{option.name}_{future.name}".lower(), N_("Option on futures against futures"), **{name: option}, future=future
    )
    for name, option, future in (
        ("call", Role.SHORT_FUTURE_CALL, Role.LONG_FUTURE),
        ("put", Role.SHORT_FUTURE_PUT, Role.SHORT_FUTURE),
        ("call", Role.LONG_FUTURE_CALL, Role.SHORT_FUTURE),
        ("put", Role.LONG_FUTURE_PUT, Role.LONG_FUTURE),
    )
)

# Four legs


def _winged(code: str, title: str, strikes: Condition, *roles: Role) -> Strategy:
    legs = dict(zip(("low_wing", "low_body", "high_body", "high_wing"), roles, strict=True))
    return Strategy(code, title, ONE_EXPIRY, strikes, EQUAL_WINGS, **legs)


_LONG_CALLS = (Role.LONG_CALL, Role.SHORT_CALL, Role.SHORT_CALL, Role.LONG_CALL)
_LONG_PUTS = (Role.LONG_PUT, Role.SHORT_PUT, Role.SHORT_PUT, Role.LONG_PUT)
_SHORT_CALLS = (Role.SHORT_CALL, Role.LONG_CALL, Role.LONG_CALL, Role.SHORT_CALL)
_SHORT_PUTS = (Role.SHORT_PUT, Role.LONG_PUT, Role.LONG_PUT, Role.SHORT_PUT)
_IRON = (Role.LONG_PUT, Role.SHORT_PUT, Role.SHORT_CALL, Role.LONG_CALL)

BOX = Strategy(
    "box",
    N_("Box spread"),
    ONE_EXPIRY,
    BOX_STRIKES,
    long_call=Role.LONG_CALL,
    short_put=Role.SHORT_PUT,
    long_put=Role.LONG_PUT,
    short_call=Role.SHORT_CALL,
)
LONG_BUTTERFLIES = (
    _winged("long_call_butterfly", N_("Long butterfly of calls"), BUTTERFLY_STRIKES, *_LONG_CALLS),
    _winged("long_put_butterfly", N_("Long butterfly of puts"), BUTTERFLY_STRIKES, *_LONG_PUTS),
)
SHORT_BUTTERFLIES = (
    _winged("short_call_butterfly", N_("Short butterfly of calls"), BUTTERFLY_STRIKES, *_SHORT_CALLS),
    _winged("short_put_butterfly", N_("Short butterfly of puts"), BUTTERFLY_STRIKES, *_SHORT_PUTS),
)
LONG_CONDORS = (
    _winged("long_call_condor", N_("Long condor of calls"), CONDOR_STRIKES, *_LONG_CALLS),
    _winged("long_put_condor", N_("Long condor of puts"), CONDOR_STRIKES, *_LONG_PUTS),
)
SHORT_IRON_BUTTERFLY = _winged("short_iron_butterfly", N_("Short iron butterfly"), BUTTERFLY_STRIKES, *_IRON)
SHORT_IRON_CONDOR = _winged("short_iron_condor", N_("Short iron condor"), CONDOR_STRIKES, *_IRON)


def _two_spreads(code: str, title: str, long: Role, short: Role) -> Strategy:
    return Strategy(code, title, ONE_EXPIRY, IN_ORDER, long=long, other_long=long, short=short, other_short=short)


# These take any strikes, so they include every butterfly, condor and box, with equal wings or not.
TWO_SPREADS = (
    _two_spreads("two_call_spreads", N_("Spread of four calls"), Role.LONG_CALL, Role.SHORT_CALL),
    _two_spreads("two_put_spreads", N_("Spread of four puts"), Role.LONG_PUT, Role.SHORT_PUT),
    Strategy(
        "call_and_put_spreads",
        N_("Call spread and put spread"),
        ONE_EXPIRY,
        long_call=Role.LONG_CALL,
        short_call=Role.SHORT_CALL,
        long_put=Role.LONG_PUT,
        short_put=Role.SHORT_PUT,
    ),
)
