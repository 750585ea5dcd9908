"""Counting holders from the desk's positions. Stored totals, reports, pages and pre-trade answers all start here."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from margin.limits.book import AccountContracts, CurrentPositions
from margin.limits.exemptions.force import InForce
from margin.limits.holders.directory import Directory, Holder
from margin.limits.keys import FIRM, ClassKey, Party
from margin.limits.listing import Listing
from margin.limits.models import Total
from margin.limits.subjects import SIDE_LABELS, class_name
from margin.rules.limits.positions import OptionClass, Side
from margin.rules.limits.standing import LimitStatus
from margin.rules.limits.tally import Tally, count_account
from tabular.batches import batches
from tabular.wording import Message

NEAR = Decimal("0.8")  # a holder is near its limit from this fraction of what is allowed


@dataclass(frozen=True)
class HolderSide:
    holder: Holder
    key: ClassKey
    standing: LimitStatus
    accounts: list[tuple[AccountContracts, Tally]]

    @property
    def class_name(self) -> Message:
        return class_name(self.standing.option_class.underlying, self.key.on_future)

    @property
    def side_label(self) -> str:
        return SIDE_LABELS[self.standing.side]

    @property
    def limit(self) -> int | None:
        """Return the limit in contracts, or None if it is only assumed: nobody is judged by an assumed limit."""
        limit = self.standing.option_class.limit
        return None if limit.assumed else limit.contracts

    @property
    def allowed(self) -> Decimal | None:
        return None if self.limit is None else self.standing.allowed

    @property
    def headroom(self) -> Decimal | None:
        return None if self.limit is None else self.standing.headroom

    @property
    def status(self) -> Total.Status:
        if self.limit is None:
            return Total.Status.NO_LIMIT
        if self.standing.breach:
            return Total.Status.BREACH
        return Total.Status.NEAR if self.standing.counted >= NEAR * self.standing.allowed else Total.Status.WITHIN


class HolderCounter:
    """Counts the holders of one participant on a day or, with no participant, those of the whole market.

    A participant's counter reads no other firm's positions or groups, so nothing that it yields can reveal them.
    """

    def __init__(self, participant_id: int | None, listing: Listing) -> None:
        self.listing = listing.of(participant_id) if participant_id else listing
        self.day = listing.day
        self.classes = listing.classes
        self.book = CurrentPositions(participant_id, self.listing)
        self.directory = Directory(participant_id, self.day)
        self.exemptions = InForce(self.day)

    def holders_of(self, parties: Iterable[Party]) -> set[Holder]:
        return {self.directory.holder_of(party) for party in parties}

    def large_holders(self) -> set[Holder]:
        """Return every holder that could be reportable or near a limit, without counting the small ones."""
        firms = {Party(participant_id, FIRM) for participant_id in self.book.snapshots}
        clients = self.book.clients_above(self._smallest_of_note)
        joint = {party for members in self.book.joint.values() for party in members}
        return self.holders_of(firms | clients | joint | self.directory.grouped)

    def count(self, holders: Iterable[Holder]) -> Iterator[HolderSide]:
        """Yield each side of each class in which one of these holders has contracts."""
        for batch in batches(holders):
            own: defaultdict[Holder, list[AccountContracts]] = defaultdict(list)
            holder_of = {party: holder for holder in batch for party in holder.parties}
            for held in self.book.accounts_of(holder_of.keys()):
                for holder in {holder_of[party] for party in held.parties if party in holder_of}:
                    own[holder].append(held)
            for holder, accounts in own.items():
                for key in sorted({key for held in accounts for key in held.holdings}):
                    yield from (each for each in self.sides(holder, key, accounts) if each.standing.tally.contracts)

    def sides(self, holder: Holder, key: ClassKey, accounts: Collection[AccountContracts]) -> list[HolderSide]:
        """Count a holder's accounts on both sides of a class, even a side on which it holds nothing."""
        option_class = self.classes[key]
        counted = [(held, count_account(held.holdings[key], option_class)) for held in accounts if key in held.holdings]
        found = []
        for side in Side:
            own = [(held, tallies[side]) for held, tallies in counted if side in tallies]
            exemption = self.exemptions.contracts(holder.parties, key, side)
            standing = LimitStatus(option_class, side, Tally.total(tally for _, tally in own), exemption)
            found.append(HolderSide(holder, key, standing, own))
        return found

    def coming_breach(self, found: HolderSide) -> tuple[date, Decimal] | None:
        """Return the day on which an announced limit would put this position in breach, and what it would allow."""
        if found.status != Total.Status.BREACH:
            for day, option_class in self.classes.coming(found.key):
                then = replace(found.standing, option_class=option_class)
                if then.breach and not option_class.limit.assumed:
                    return day, then.allowed
        return None

    def _smallest_of_note(self, key: ClassKey) -> tuple[OptionClass, int]:
        now = self.classes[key]
        limits = [each.limit.contracts for each in (now, *(coming for _, coming in self.classes.coming(key)))]
        return now, min(now.threshold.contracts, int(NEAR * min(limits)))
