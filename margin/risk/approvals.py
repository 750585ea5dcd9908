"""Asking for an election or for new assumptions, and deciding on the request."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts.approvals import lock_pending, record_final_decision
from accounts.models import Account, User
from accounts.signals import announce_book_change
from margin.risk import notices
from margin.risk.models import AssumptionSet, Election, Status

Rows: TypeAlias = Sequence[dict[str, Any]]


@transaction.atomic
def request_election(election: Election, user: User) -> Election:
    # Two requests at once must not both find that none is pending.
    Account.unscoped.select_for_update().get(pk=election.account_id)
    election.requested_by = user
    election.clean()
    election.save()
    notices.asked(election)
    return election


@transaction.atomic
def propose_assumptions(
    proposal: AssumptionSet,
    user: User,
    commodities: Rows = (),
    credits: Rows = (),
    product_groups: Rows = (),
    tier_charges: Rows = (),
) -> AssumptionSet:
    """Record a whole set, with the fields of each row of its tables."""
    if name := _repeated(row["underlying"].symbol for row in commodities):
        raise ValidationError(_("%(name)s has more than one row of settings.") % {"name": name})
    if name := _repeated(" / ".join(sorted([row["first"].symbol, row["second"].symbol])) for row in credits):
        raise ValidationError(_("%(name)s has more than one credit.") % {"name": name})
    if name := _repeated(member.symbol for row in product_groups for member in set(row["members"])):
        raise ValidationError(_("%(name)s is in more than one product group.") % {"name": name})
    proposal.requested_by = user
    proposal.save()
    for row in commodities:
        proposal.commodities.create(**row)
    for row in credits:
        proposal.credits.create(**row)
    for row in tier_charges:
        proposal.tier_charges.create(**row)
    for row in product_groups:
        proposal.product_groups.create(name=row["name"], offset_rate=row["offset_rate"]).members.set(row["members"])
    notices.asked(proposal)
    return proposal


@transaction.atomic
def decide(request: Election | AssumptionSet, status: Status, user: User, note: str = "") -> None:
    """Approve, refuse or withdraw a pending request. An approval recomputes the days that it reaches."""
    lock_pending(request)
    if status == Status.REFUSED and not note.strip():
        raise ValidationError({"note": _("Give the reason for the refusal.")})
    if status == Status.APPROVED and isinstance(request, Election) and request.account.is_client:
        raise ValidationError(_("Article 9002 is open only to a firm's own accounts."))
    record_final_decision(request, status, user, note, decision_note=note)
    notices.decided(request)
    if status == Status.APPROVED:
        for participant, account in _accounts_reached(request):
            announce_book_change(participant, request.effective_from, None, accounts=[account])


def _accounts_reached(request: Election | AssumptionSet) -> set[tuple[int, int]]:
    elections = Election.unscoped.filter(status=Status.APPROVED)
    if isinstance(request, Election):
        elections = elections.filter(pk=request.pk)
    return set(elections.values_list("account__participant", "account"))


def _repeated(names: Iterable[str]) -> str | None:
    return next((name for name, count in Counter(names).items() if count > 1), None)
