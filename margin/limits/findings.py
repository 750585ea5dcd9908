from margin.findings.kinds import Audience, Kind, Severity
from tabular.wording import N_

BREACH = Kind("limit_breach", N_("Position limit exceeded"), Severity.CRITICAL, is_verdict=True)
NEAR = Kind("limit_near", N_("Position near its limit"), Severity.NOTICE)
FALLING = Kind("limit_falling", N_("Position above a coming limit"), Severity.WARNING)
NOT_REDUCED = Kind("limit_not_reduced", N_("Position not reduced in time"), Severity.CRITICAL)
NO_LIMIT = Kind("limit_missing", N_("No position limit on record"), Severity.WARNING, for_clerks=True)

MARKET_BREACH = Kind(
    "market_limit_breach",
    N_("Position limit exceeded by linked holders"),
    Severity.CRITICAL,
    audience=Audience.DESK,
    is_verdict=True,
)
MARKET_NEAR = Kind("market_limit_near", N_("Linked holders near their limit"), Severity.NOTICE, audience=Audience.DESK)
MARKET_FALLING = Kind(
    "market_limit_falling", N_("Linked holders above a coming limit"), Severity.WARNING, audience=Audience.DESK
)
MARKET_NOT_REDUCED = Kind(
    "market_limit_not_reduced", N_("Linked holders have not reduced in time"), Severity.CRITICAL, audience=Audience.DESK
)

# The kind that replaces each of these when the total adds up a holder across participants.
ACROSS = {BREACH: MARKET_BREACH, NEAR: MARKET_NEAR, FALLING: MARKET_FALLING, NOT_REDUCED: MARKET_NOT_REDUCED}

KINDS = [*ACROSS, *ACROSS.values(), NO_LIMIT]
