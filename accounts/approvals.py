"""The steps that every request to the Bourse shares: an election, new assumptions, an exemption, a reclassification.

Each kind keeps its own model, with a `status`, and its own checks. Call these functions inside a transaction.
"""

from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Model
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.mail.outbox import send_once, users_with
from accounts.models import Role, User
from tabular.web.actions import Action, report
from tabular.wording import Message

# How the audit trail names each status that a decision can give.
_ACTIONS = {
    "approved": Action.APPROVED,
    "granted": Action.APPROVED,
    "changed": Action.APPROVED,
    "refused": Action.REFUSED,
    "revoked": Action.REVOKED,
    "withdrawn": Action.REVOKED,
}


class AlreadyDecidedError(ValidationError):
    pass


def tell_regulators(request: Any, key: str, subject: Message, summary: Message) -> None:
    """E-mail the regulators a link to a new request."""
    send_once(key, users_with(Role.REGULATOR), subject, [summary], request.get_absolute_url())


def lock(request: Model) -> None:
    """Read the request again and lock it, so that two people who decide at once take turns."""
    request.refresh_from_db(from_queryset=type(request)._base_manager.select_for_update())


def lock_pending(request: Any) -> None:
    """Lock a request that may be decided only once, and refuse it if it has been."""
    lock(request)
    if not request.is_pending:
        raise AlreadyDecidedError(_("This request has already been decided."))


def record_decision(request: Model, status: str, user: User, note: str, **fields: Any) -> None:
    """Give a locked request its new status and these other values, and enter the decision in the audit trail."""
    fields["status"] = status
    for name, value in fields.items():
        setattr(request, name, value)
    request.save(update_fields=fields)
    report(_ACTIONS[status], user, request, note)


def record_final_decision(request: Model, status: str, user: User, note: str, **fields: Any) -> None:
    """Record the decision on a request that is decided only once, and so stores who decided it and when."""
    record_decision(request, status, user, note, decided_by=user, decided_at=timezone.now(), **fields)
