"""Confirming that a doubted input is right."""

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts import approvals
from accounts.models import Participant, User
from accounts.signals import announce_book_change
from margin.doubts import findings
from margin.doubts.models import Confirmation
from margin.doubts.prices import close_doubt, doubted_closes
from margin.findings.models import Finding
from rates.history import arrivals
from rates.models import Close
from rates.signals import announce_market_change
from tabular.web import actions

CODES = [kind.code for kind in findings.KINDS]


def may_confirm(user: User) -> bool:
    """Tell whether a person may confirm inputs. A firm may not vouch for its own, unless it is alone on the desk."""
    if not user.has_perm("doubts.add_confirmation"):
        return False
    return user.participant_id is None or (settings.CONFIRM_OWN_INPUTS and Participant.unscoped.count() == 1)


@transaction.atomic
def confirm(finding: Finding, user: User, note: str) -> Confirmation:
    """Record that the input which a finding doubts is right, and compute again what rests on it."""
    if not may_confirm(user) or user.participant_id not in (None, finding.participant_id):
        raise ValidationError(_("Someone other than the firm that sent this input must confirm it."))
    approvals.lock(finding)
    is_close = finding.kind == findings.CLOSE.code
    close = _close_of(finding) if is_close else None
    if finding.kind not in CODES or finding.closed_on or (is_close and close is None):
        raise ValidationError(_("This input is not in doubt. It may have been corrected or confirmed meanwhile."))
    day = finding.opened_on
    confirmation = Confirmation.unscoped.create(
        participant=finding.participant,
        key=finding.key,
        date=day,
        message=finding.message,
        note=note,
        confirmed_by=user,
    )
    actions.report(actions.Action.APPROVED, user, confirmation, note)
    findings.end(finding)
    if close:
        arrivals.confirm(close)
    elif finding.participant_id:
        announce_book_change(finding.participant_id, day, None)
    else:
        announce_market_change(day, day)
    return confirmation


def _close_of(finding: Finding) -> Close | None:
    for defect in doubted_closes().filter(date=finding.opened_on):
        if close_doubt(defect).key == finding.key:
            return Close.objects.get(underlying=defect.underlying_id, date=defect.date)
    return None
