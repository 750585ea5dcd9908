"""The limit of each class, and the count of one holder, as pages and the API give them."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from django.core.exceptions import PermissionDenied
from django.shortcuts import get_object_or_404

from accounts.models import Client, Participant
from margin.doubts.doubt import cautions
from margin.limits.counter import HolderCounter, HolderSide
from margin.limits.holders.directory import Holder, Identity, identities
from margin.limits.holders.models import ACROSS_PARTICIPANTS
from margin.limits.keys import FIRM, Party
from margin.limits.listing import Listing
from margin.limits.models.notices import CATEGORY_LABELS
from margin.limits.subjects import class_name
from tabular.web.formats import worded
from tabular.wording import Message


@dataclass(frozen=True)
class HolderCount:
    census: HolderCounter
    holder: Holder
    identities: dict[Party, Identity]
    sides: list[HolderSide]
    missing: list[Participant]

    @property
    def name(self) -> str:
        return self.holder.name(self.identities)

    @property
    def caveats(self) -> list[Message]:
        return cautions(self.census.book.caveats(party.participant_id for party in self.holder.parties))


def count_holder(user: Any, party: Party, day: date, *, across: bool) -> HolderCount:
    """Count, now, the holder to which a party belongs. A party that the user may not see gives a 404."""
    if across and not user.has_perm(ACROSS_PARTICIPANTS):
        raise PermissionDenied
    get_object_or_404(Participant.visible_to(user), pk=party.participant_id)
    if party.client_id != FIRM:
        get_object_or_404(Client.visible_to(user), pk=party.client_id, participant=party.participant_id)
    census = HolderCounter(None if across else party.participant_id, Listing(day))
    holder = census.directory.holder_of(party)
    sides = list(census.count([holder]))
    return HolderCount(census, holder, identities(holder.parties), sides, census.book.missing(holder.parties))


def limits_on(day: date) -> list[dict[str, Any]]:
    listing = Listing(day)
    classes = listing.classes
    rows = []
    for key in {key for key, _ in listing.products.values()}:
        option_class = classes[key]
        limit, threshold = option_class.limit, option_class.threshold
        changes_on, changed = next(iter(classes.coming(key)), (None, None))
        rows.append(
            {
                "underlying": key.underlying_id,
                "symbol": option_class.underlying,
                "on_future": key.on_future,
                "name": class_name(option_class.underlying, key.on_future),
                "category": worded(CATEGORY_LABELS[option_class.category]),
                "limit": None if limit.assumed else limit.contracts,
                "limit_article": limit.article,
                "limit_since": None if limit.assumed else limit.since,
                "threshold": threshold.contracts,
                "threshold_article": threshold.article,
                "changes_on": changes_on,
                "changes_to": changed.limit.contracts if changed and not changed.limit.assumed else None,
            }
        )
    return sorted(rows, key=lambda row: (row["symbol"], row["on_future"]))
