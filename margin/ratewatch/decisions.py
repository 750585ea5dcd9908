"""The regulator's answer to a reclassification request."""

from datetime import date
from typing import Any

from django.db import transaction

from accounts.approvals import lock_pending, record_final_decision
from accounts.mail.outbox import send_once, users_with
from accounts.models import Role, User
from margin.ratewatch.models import ReclassificationRequest
from rates.models import GroupMembership
from tabular.wording import Message

Status = ReclassificationRequest.Status


@transaction.atomic
def approve(request: ReclassificationRequest, user: User, answer: str, effective_from: date) -> None:
    """Approve a request, and reclassify the currency.

    The answer becomes the reason in the notice to every participant. The request's evidence stays private.
    """
    lock_pending(request)
    membership = GroupMembership(
        currency=request.currency, group=request.group, effective_from=effective_from, reason=answer
    )
    membership.full_clean()
    membership.save()
    subject = Message("Your request about {name} is approved", name=request.currency.symbol)
    _decide(request, Status.APPROVED, user, answer, subject, membership=membership)


@transaction.atomic
def refuse(request: ReclassificationRequest, user: User, answer: str) -> None:
    lock_pending(request)
    subject = Message("Your request about {name} is refused", name=request.currency.symbol)
    _decide(request, Status.REFUSED, user, answer, subject)


def _decide(
    request: ReclassificationRequest, status: Status, user: User, answer: str, subject: Message, **fields: Any
) -> None:
    record_final_decision(request, status, user, answer, answer=answer, **fields)
    officers = users_with(Role.OFFICER, request.participant_id)
    paragraphs = [Message("{text}", text=answer)]
    send_once(f"reclassification {request.pk}", officers, subject, paragraphs, request.get_absolute_url())
