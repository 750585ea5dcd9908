"""Clients who look like one person, and whom no group links."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from hashlib import sha256

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import Client, User
from margin.limits.holders.directory import Directory
from margin.limits.holders.models import Dismissal, HolderGroup, Member
from margin.limits.keys import Party
from tabular.cells import fold, words
from tabular.web.actions import Action, report
from tabular.wording import N_

SAME_IDENTIFIER = N_("Same identifier")
SAME_NAME_AND_ADDRESS = N_("Same name and address")
# What people type when they have no identifier.
_PLACEHOLDERS = {"", "na", "nd", "so", "nil", "none", "null", "unknown", "aucun", "inconnu"}


@dataclass(frozen=True)
class Suggestion:
    likeness: str  # a digest of what they share
    reason: str
    parties: tuple[Party, ...]

    @property
    def clients(self) -> list[int]:
        return [party.client_id for party in self.parties]


def suggestions(day: date) -> list[Suggestion]:
    alike: defaultdict[tuple[str, str], list[Party]] = defaultdict(list)
    clients = Client.unscoped.values_list("participant", "pk", "identifier", "name", "address")
    for participant, client, identifier, name, address in clients.iterator(chunk_size=5000):
        for shared in _likenesses(identifier, name, address):
            alike[shared].append(Party(participant, client))

    directory = Directory(None, day)
    dismissed = set(Dismissal.objects.values_list("likeness", "client"))
    found: dict[tuple[Party, ...], Suggestion | None] = {}
    for (reason, text), parties in sorted(each for each in alike.items() if len(each[1]) > 1):
        if len({directory.holder_of(party) for party in parties}) == 1:
            continue
        likeness = sha256(f"{reason} {text}".encode()).hexdigest()
        is_dismissed = all((likeness, party.client_id) in dismissed for party in parties)
        found.setdefault(tuple(parties), None if is_dismissed else Suggestion(likeness, reason, tuple(parties)))
    return [suggestion for suggestion in found.values() if suggestion]


def _likenesses(identifier: str, name: str, address: str) -> Iterator[tuple[str, str]]:
    """Case, accents, spacing and punctuation are ignored, and so is the order of the words in a name."""
    number = fold(identifier)
    if number.strip("0") and number not in _PLACEHOLDERS:
        yield SAME_IDENTIFIER, number
    if place := fold(address):
        yield SAME_NAME_AND_ADDRESS, " ".join([*sorted(words(name)), place])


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
    """The suggestion comes back only if another client joins it."""
    parties = _open_suggestion(likeness, day).parties
    rows = [Dismissal(likeness=likeness, client_id=party.client_id, created_by=user) for party in parties]
    Dismissal.objects.bulk_create(rows, ignore_conflicts=True)
    clients = Client.unscoped.filter(pk__in=[party.client_id for party in parties[:10]])
    report(Action.REFUSED, user, _("Suggested link: %(holders)s") % {"holders": ", ".join(map(str, clients))})


def _open_suggestion(likeness: str, day: date) -> Suggestion:
    for suggestion in suggestions(day):
        if suggestion.likeness == likeness:
            return suggestion
    raise ValidationError(_("These holders are no longer suggested: someone has dealt with them."))
