"""Clients who look like one person, and whom no group links."""

from dataclasses import dataclass
from datetime import date

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import Client, User
from margin.limits.holders import comparing
from margin.limits.holders.comparing import SAME_IDENTIFIER, SAME_NAME_AND_ADDRESS
from margin.limits.holders.directory import Directory
from margin.limits.holders.models import Dismissal, HolderGroup, Lookalikes, Member
from margin.limits.keys import Party
from tabular.web.actions import Action, report

__all__ = [
    "SAME_IDENTIFIER",
    "SAME_NAME_AND_ADDRESS",
    "OpenSuggestions",
    "Suggestion",
    "dismiss",
    "link",
    "suggestions",
]


@dataclass(frozen=True)
class Suggestion:
    likeness: str  # a digest of what they share
    reason: str
    parties: tuple[Party, ...]

    @property
    def clients(self) -> list[int]:
        return [party.client_id for party in self.parties]


class OpenSuggestions:
    """A day's open suggestions, as a sequence for a paginator: a slice reads only its own rows."""

    def __init__(self, day: date) -> None:
        # A few edits are compared at once. A large upload is left to the workers.
        self.is_partial = comparing.compare_some()
        shown = Lookalikes.objects.filter(is_hidden=False)
        directory = Directory(None, day)
        grouped = shown.filter(first_client__in=Member.unscoped.values("client")).order_by()
        linked = [
            digest
            for digest, parties in grouped.values_list("digest", "parties")
            if len({directory.holder_of(Party(*party)) for party in parties}) == 1
        ]
        self._rows = shown.exclude(pk__in=linked)

    def count(self) -> int:
        return self._rows.count()

    def __getitem__(self, places: slice) -> list[Suggestion]:
        return [_suggestion(row) for row in self._rows[places]]

    def find(self, likeness: str) -> Suggestion | None:
        return next(map(_suggestion, self._rows.filter(pk=likeness)), None)


def suggestions(day: date) -> list[Suggestion]:
    comparing.compare_all()
    return OpenSuggestions(day)[:]


def _suggestion(row: Lookalikes) -> Suggestion:
    return Suggestion(row.digest, row.reason, tuple(Party(*party) for party in row.parties))


@transaction.atomic
def link(likeness: str, day: date) -> HolderGroup:
    """Make the clients of a suggestion one holder, for the regulator alone."""
    parties = _open_suggestion(likeness, day).parties
    name = Client.unscoped.get(pk=parties[0].client_id).name
    group = HolderGroup.unscoped.create(name=name, reason=HolderGroup.Reason.SAME_PERSON)
    for party in parties:
        Member.unscoped.create(group=group, participant_id=party.participant_id, client_id=party.client_id)
    return group


@transaction.atomic
def dismiss(likeness: str, day: date, user: User) -> None:
    """Record that a suggestion's clients are unrelated. It comes back only if another client joins it."""
    parties = _open_suggestion(likeness, day).parties
    rows = [Dismissal(likeness=likeness, client_id=party.client_id, created_by=user) for party in parties]
    Dismissal.objects.bulk_create(rows, ignore_conflicts=True)
    comparing.gather([likeness])
    clients = Client.unscoped.filter(pk__in=[party.client_id for party in parties[:10]])
    report(Action.REFUSED, user, _("Suggested link: %(holders)s") % {"holders": ", ".join(map(str, clients))})


def _open_suggestion(likeness: str, day: date) -> Suggestion:
    comparing.take_turn()
    comparing.compare_all()
    if suggestion := OpenSuggestions(day).find(likeness):
        return suggestion
    raise ValidationError(_("These holders are no longer suggested: someone has dealt with them."))
