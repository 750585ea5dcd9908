from margin.findings.kinds import Audience, Kind, Severity
from tabular.wording import N_

VIOLATION = Kind("rate_violation", N_("Margin rate violation"), Severity.WARNING, audience=Audience.EVERYONE)
PUBLISHED_RATE_EXCEEDED = Kind(
    "published_rate_exceeded", N_("Move above a published rate"), Severity.WARNING, audience=Audience.DESK
)
BAD_HISTORY = Kind(
    "bad_history", N_("Closing prices unfit for a rate"), Severity.WARNING, audience=Audience.DESK, for_clerks=True
)
FETCH_FAILED = Kind(
    "fetch_failed", N_("Closing prices not fetched"), Severity.WARNING, audience=Audience.DESK, for_clerks=True
)
CLOSE_REVISED = Kind(
    "close_revised",
    N_("Close revised by its publisher"),
    Severity.WARNING,
    audience=Audience.DESK,
    for_clerks=True,
    ends_when_acknowledged=True,
)
REVIEW_OVERDUE = Kind("review_overdue", N_("Currency review overdue"), Severity.WARNING, audience=Audience.DESK)
CRITERION_FAILED = Kind("criterion_failed", N_("Group criterion not met"), Severity.WARNING, audience=Audience.DESK)
GROUP_CHANGED = Kind("group_changed", N_("Currency reclassified"), Severity.NOTICE, audience=Audience.EVERYONE)
REQUEST_WAITING = Kind(
    "reclassification_asked", N_("Reclassification requested"), Severity.NOTICE, audience=Audience.DESK
)

KINDS = [
    VIOLATION,
    PUBLISHED_RATE_EXCEEDED,
    BAD_HISTORY,
    FETCH_FAILED,
    CLOSE_REVISED,
    REVIEW_OVERDUE,
    CRITERION_FAILED,
    GROUP_CHANGED,
    REQUEST_WAITING,
]
