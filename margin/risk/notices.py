"""E-mails about a request: to the regulators when it is made, and to those concerned when it is decided."""

from accounts.approvals import tell_regulators
from accounts.mail.outbox import send_once, users_with
from accounts.models import Role
from margin.risk.models import AssumptionSet, Election, Status
from tabular.wording import N_, Message

_OUTCOMES: dict[str, str] = {Status.APPROVED: N_("Approved: {request}"), Status.REFUSED: N_("Refused: {request}")}


def asked(request: Election | AssumptionSet) -> None:
    subject = Message("Awaiting approval: {request}", request=_name(request))
    tell_regulators(request, _key(request), subject, subject)


def decided(request: Election | AssumptionSet) -> None:
    """E-mail a decision: an election's to its firm, and approved assumptions to every firm that has elected."""
    if request.status not in _OUTCOMES:
        return
    concerned = users_with(Role.CLERK).filter(pk=request.requested_by_id)
    if isinstance(request, Election):
        concerned |= users_with(Role.OFFICER, request.account.participant_id)
    elif request.status == Status.APPROVED:
        firms = Election.unscoped.filter(status=Status.APPROVED).values("account__participant")
        concerned |= users_with(Role.OFFICER).filter(participant__in=firms)
    subject = Message(_OUTCOMES[request.status], request=_name(request))
    send_once(_key(request), concerned, subject, [subject], request.get_absolute_url())


def _key(request: Election | AssumptionSet) -> str:
    return f"risk {request._meta.model_name} {request.pk} {request.status}"


def _name(request: Election | AssumptionSet) -> Message:
    if isinstance(request, AssumptionSet):
        return Message("SPAN and TIMS assumptions from {day}", day=request.effective_from)
    return Message(
        "change of method for account {account} of {participant}, from {day}",
        account=request.account.number,
        participant=request.account.participant.code,
        day=request.effective_from,
    )
