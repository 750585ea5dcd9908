"""The regulator's answer to a reclassification request."""

from datetime import date

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.mail.outbox import send_once, users_with
from accounts.models import Role, User
from margin.ratewatch.models import ReclassificationRequest
from rates.models import GroupMembership
from tabular.web.actions import Action, report
from tabular.wording import Message

Status = ReclassificationRequest.Status


@transaction.atomic
def approve(request: ReclassificationRequest, user: User, answer: str, effective_from: date) -> None:
    """Approve a request, and reclassify the currency.

    The answer becomes the reason in the notice to every participant. The request's evidence stays private.
    """
    _hold(request)
    membership = GroupMembership(
        currency=request.currency, group=request.group, effective_from=effective_from, reason=answer
    )
    membership.full_clean()
    membership.save()
    request.membership = membership
    subject = Message("Your request about {name} is approved", name=request.currency.symbol)
    _decide(request, Status.APPROVED, user, answer, subject)
    report(Action.APPROVED, user, request, answer)


@transaction.atomic
def refuse(request: ReclassificationRequest, user: User, answer: str) -> None:
    _hold(request)
    subject = Message("Your request about {name} is refused", name=request.currency.symbol)
    _decide(request, Status.REFUSED, user, answer, subject)
    report(Action.REFUSED, user, request, answer)


def _hold(request: ReclassificationRequest) -> None:
    if ReclassificationRequest.unscoped.select_for_update().get(pk=request.pk).status != Status.WAITING:
        raise ValidationError(_("This request has already been decided."))


def _decide(request: ReclassificationRequest, status: Status, user: User, answer: str, subject: Message) -> None:
    request.status, request.answer, request.decided_by, request.decided_at = status, answer, user, timezone.now()
    request.save()
    officers = users_with(Role.OFFICER, request.participant_id)
    paragraphs = [Message("{text}", text=answer)]
    send_once(f"reclassification {request.pk}", officers, subject, paragraphs, request.get_absolute_url())
