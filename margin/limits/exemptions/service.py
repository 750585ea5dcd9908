"""Asking for an exemption, and the Bourse's answers."""

from datetime import date

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts import approvals
from accounts.mail.outbox import send_once, users_with
from accounts.models import Role, User
from margin.findings import service as findings
from margin.findings.kinds import Detection
from margin.limits.exemptions.findings import LATE, LATE_DIRECT
from margin.limits.exemptions.models import Decision, Exemption, Status
from margin.limits.holders.directory import Directory
from margin.limits.recount import recount_pending
from margin.limits.subjects import side_name
from margin.limits.watch import excess_began
from margin.rules.limits.schedule import exemption_request_due
from rates.calendar.service import desk_calendar
from tabular.web.actions import Action, report
from tabular.wording import Message

ARTICLE = "6651 E)"


@transaction.atomic
def request_exemption(exemption: Exemption, user: User, today: date) -> Exemption:
    """Save a new request. One that the regulator enters is the hedger's own, made directly to the Bourse."""
    calendar = desk_calendar()
    if exemption.exceeded_on and not (calendar.covers(exemption.exceeded_on) and exemption.exceeded_on <= today):
        raise ValidationError({"exceeded_on": _("Enter a day that has come, or leave it empty.")})
    exemption.is_direct = user.participant_id is None
    same = ("participant", "client_id", "underlying", "on_future", "side", "is_direct")
    if Exemption.unscoped.filter(status=Status.PENDING, **{name: getattr(exemption, name) for name in same}).exists():
        raise ValidationError(_("A request for this holder, class and side is already awaiting a decision."))

    exemption.requested_on, exemption.requested_by = today, user
    exemption.exceeded_on = min(filter(None, (exemption.exceeded_on, _excess_seen(exemption, today))), default=None)
    due = exemption.exceeded_on and exemption_request_due(exemption.exceeded_on, calendar)
    exemption.is_late = due is not None and today > due
    exemption.save()
    report(Action.FILED, user, exemption)

    if due and exemption.is_late:
        late = Message("{request} The request was due on {due}.", request=_summary(exemption), due=due)
        kind = LATE_DIRECT if exemption.is_direct else LATE
        detection = Detection(kind, late, key=str(exemption.pk), article=ARTICLE, link=exemption.get_absolute_url())
        findings.report(exemption.participant_id, today, detection)
    subject = Message("Request for an exemption: {participant}", participant=exemption.participant.name)
    approvals.tell_regulators(exemption, f"exemption {exemption.pk}", subject, _summary(exemption))
    return exemption


def forgive_after_closing(closing: date) -> None:
    """Clear the late mark of the requests that a newly entered market closing puts in time.

    Cancelling a closing makes no request late.
    """
    calendar = desk_calendar()
    for exemption in Exemption.unscoped.filter(is_late=True, exceeded_on__lt=closing, requested_on__gte=closing):
        if exemption.exceeded_on and exemption.requested_on <= exemption_request_due(exemption.exceeded_on, calendar):
            exemption.is_late = False
            exemption.save(update_fields=["is_late"])
            kind = LATE_DIRECT if exemption.is_direct else LATE
            findings.close(exemption.participant_id, exemption.requested_on, kind, str(exemption.pk))


def grant(exemption: Exemption, decision: Decision, user: User) -> Decision:
    """Grant a request, or change what was granted."""
    if not decision.contracts:
        raise ValidationError({"contracts": _("Enter the number of contracts allowed.")})
    return _decide(exemption, decision, user, Status.GRANTED, Status.CHANGED)


def refuse(exemption: Exemption, decision: Decision, user: User) -> Decision:
    """Refuse a request, or revoke what was granted."""
    if not decision.reduce_by:
        raise ValidationError({"reduce_by": _("A refusal sets a deadline to reduce the position.")})
    decision.contracts = decision.expires_on = None
    return _decide(exemption, decision, user, Status.REFUSED, Status.REVOKED)


@transaction.atomic
def _decide(exemption: Exemption, decision: Decision, user: User, first: Status, after_grant: Status) -> Decision:
    approvals.lock(exemption)
    decision.outcome = after_grant if exemption.is_granted else first
    decision.exemption, decision.decided_by = exemption, user
    decision.full_clean()
    decision.save()
    approvals.record_decision(exemption, decision.outcome, user, decision.note)
    if not exemption.is_direct:
        send_once(
            f"exemption decision {decision.pk}",
            users_with(Role.OFFICER, exemption.participant_id),
            Message("Decision on the exemption for {holder}", holder=exemption.party_name),
            [_summary(exemption), *_terms(decision)],
            exemption.get_absolute_url(),
        )
    return decision


def _excess_seen(exemption: Exemption, today: date) -> date | None:
    """Return the day on which the firm's own totals first showed the current excess, if they show one.

    The firm cannot know of an excess that only the regulator's totals show.
    """
    recount_pending(participant=exemption.participant_id)
    holder = Directory(exemption.participant_id, today).holder_of(exemption.party)
    return excess_began(exemption.participant_id, holder, exemption.class_key, exemption.side, today)


def _summary(exemption: Exemption) -> Message:
    return Message(
        "An exemption was requested on {day} for {holder}: {contracts} contracts on the {side} side of {name}.",
        day=exemption.requested_on,
        holder=exemption.party_name,
        contracts=exemption.contracts,
        side=side_name(exemption.side),
        name=exemption.class_name,
    )


def _terms(decision: Decision) -> list[Message]:
    start = decision.effective_from
    if decision.contracts:
        terms = [Message("From {day}, {contracts} contracts are allowed.", day=start, contracts=decision.contracts)]
    else:
        terms = [Message("From {day}, no exemption is granted.", day=start)]
    if decision.expires_on:
        terms.append(Message("The exemption ends after {day}.", day=decision.expires_on))
    if decision.reduce_by:
        terms.append(Message("The position must be within what is allowed by {day}.", day=decision.reduce_by))
    return terms
