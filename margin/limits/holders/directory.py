"""Which parties add up on a day. Groups that share a member are one holder."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from accounts.models import Client, FormerClient, Participant
from margin.limits.holders.models import Member
from margin.limits.keys import FIRM, Party
from tabular.batches import batches


class Identity(NamedTuple):
    name: str
    address: str
    reference: str
    identifier: str = ""
    is_insider: bool = False


@dataclass(frozen=True)
class Holder:
    parties: frozenset[Party]
    groups: tuple[str, ...] = ()
    # The regulator linked some of them, so no participant may learn of this holder.
    is_confidential: bool = False

    @property
    def key(self) -> str:
        return min(self.parties).key

    def name(self, known: Mapping[Party, Identity]) -> str:
        return ", ".join(self.groups) or known[min(self.parties)].name


class Directory:
    """Finds the holder to which each party belongs on a day.

    A participant's directory has only its own groups. With no participant, it has every firm's and the regulator's.
    """

    def __init__(self, participant_id: int | None, day: date) -> None:
        members = Member.unscoped.exclude(joined_on__gt=day).exclude(left_on__lte=day)
        if participant_id is not None:
            members = members.filter(group__participant=participant_id)
        parties: defaultdict[tuple[int, str, int | None], set[Party]] = defaultdict(set)
        for row in members.values_list("group", "group__name", "group__participant", "participant", "client"):
            parties[row[:3]].add(Party(row[3], row[4] or FIRM))

        self._holders: dict[Party, Holder] = {}
        for (_, name, owner), own in parties.items():
            joined = {self._holders[party] for party in own if party in self._holders}
            holder = Holder(
                frozenset(own.union(*(each.parties for each in joined))),
                tuple(sorted({name}.union(*(each.groups for each in joined)))),
                owner is None or any(each.is_confidential for each in joined),
            )
            self._holders.update(dict.fromkeys(holder.parties, holder))

    def holder_of(self, party: Party) -> Holder:
        return self._holders.get(party) or Holder(frozenset([party]))

    @property
    def grouped(self) -> set[Party]:
        return set(self._holders)


def identities(parties: Iterable[Party], day: date | None = None) -> dict[Party, Identity]:
    """Return each party's current name and address. Whether it is an insider is as of `day`, if one is given."""
    wanted = set(parties)
    found = {}
    if firms := [party.participant_id for party in wanted if party.client_id == FIRM]:
        for firm in Participant.unscoped.filter(pk__in=firms):
            found[Party(firm.pk, FIRM)] = Identity(firm.name, firm.address, firm.code)
    for ids in batches(party.client_id for party in wanted if party.client_id != FIRM):
        clients = Client.unscoped.filter(pk__in=ids)
        then = dict(FormerClient.on(day).filter(record__in=ids).values_list("record", "is_insider")) if day else {}
        for row in clients.values_list("participant", "pk", "name", "address", "reference", "identifier", "is_insider"):
            found[Party(*row[:2])] = Identity(*row[2:6], then.get(row[1], row[6]))
    return found
