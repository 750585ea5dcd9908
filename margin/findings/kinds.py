"""What a finding can be about. Each app lists its own kinds in `findings.KINDS`."""

from dataclasses import KW_ONLY, dataclass
from decimal import Decimal
from functools import cache

from django.db import models
from django.utils.translation import gettext_lazy as _

from tabular.web.discovery import declared
from tabular.wording import Message


class Severity(models.IntegerChoices):
    NOTICE = 1, _("Notice")
    WARNING = 2, _("Warning")
    CRITICAL = 3, _("Critical")


class Audience(models.TextChoices):
    PARTICIPANT = "participant", _("The desk and the participant")
    DESK = "desk", _("The desk alone")
    EVERYONE = "everyone", _("The desk and every participant")


@dataclass(frozen=True)
class Kind:
    code: str  # stored, so never changed
    title: str  # marked with `N_`
    severity: Severity  # regulators are written to from a warning up
    _: KW_ONLY
    audience: Audience = Audience.PARTICIPANT
    for_clerks: bool = False  # clerks can mend it, so they are e-mailed too
    ends_when_acknowledged: bool = False  # an event, such as a trade, has no cause that could end
    is_verdict: bool = False  # a capital status or a breach: rewriting it on a past day is a restatement


@dataclass(frozen=True)
class Detection:
    """A cause for a finding, as a check saw it on one day. Its kind and key identify it within a participant."""

    kind: Kind
    message: Message
    _: KW_ONLY
    key: str = ""
    article: str = ""
    amount: Decimal | None = None  # dollars
    shortfall: Decimal | None = None  # how far the rule is missed, in dollars or contracts; above zero
    account_id: int | None = None
    link: str = ""  # the path of a page that explains it, if not the account's or the participant's


@cache
def kinds() -> dict[str, Kind]:
    return {kind.code: kind for kind in declared("findings", "KINDS")}
