"""Reading the desk's positions, account by account."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property

from django.db.models import Q, Sum
from django.db.models.functions import Abs

from accounts.models import Account, FormerAccount, Participant
from accounts.positions.models import Position, Snapshot
from accounts.positions.snapshots import current_snapshots
from accounts.scoping import across_firms, scope
from margin.limits.caveats import caveats_on
from margin.limits.holders.models import JointHolder
from margin.limits.keys import FIRM, ClassKey, Party
from margin.limits.listing import Listing
from margin.rules.cover import support
from margin.rules.instruments import Option
from margin.rules.limits.instruments import Listed
from margin.rules.limits.positions import ONE, Holdings, OptionClass
from margin.runs.covers import covers_of, deposit_of
from margin.runs.market import Market
from tabular.batches import batches
from tabular.wording import Message


def parties_of(participant_id: int, client_id: int | None, participant_has_interest: bool) -> tuple[Party, ...]:
    """Return the parties toward whose limits an account counts.

    A permit holder's account also counts toward its firm only if the firm has an interest in it (6651 C 2).
    """
    firm = Party(participant_id, FIRM)
    if client_id is None:
        return (firm,)
    client = Party(participant_id, client_id)
    return (client, firm) if participant_has_interest else (client,)


def latest_day(participant_id: int | None, day: date = date.max) -> date | None:
    """Return the last day, up to `day`, for which a participant (or, with None, any participant) sent positions."""
    with scope(participant_id) if participant_id else across_firms():
        snapshots = Snapshot.scoped.filter(kind=Snapshot.Kind.POSITIONS, date__lte=day)
    return snapshots.order_by("-date").values_list("date", flat=True).first()


@dataclass
class AccountContracts:
    account_id: int
    number: str
    parties: tuple[Party, ...]
    holdings: defaultdict[ClassKey, Holdings] = field(default_factory=lambda: defaultdict(Holdings))

    @property
    def participant_id(self) -> int:
        return self.parties[0].participant_id


class CurrentPositions:
    """The current positions of one participant or, with none, of all."""

    def __init__(self, participant_id: int | None, listing: Listing) -> None:
        self._participant_id = participant_id
        self._listing = listing.of(participant_id) if participant_id else listing
        snapshots = current_snapshots(listing.positions_of)
        if participant_id is not None:
            snapshots = snapshots.filter(participant=participant_id)
        self.snapshots: dict[int, int] = dict(snapshots.values_list("participant", "pk"))
        self._caveats: dict[int, list[Message]] = {}

    def caveats(self, participants: Iterable[int]) -> list[Message]:
        """Return what makes these firms' counts provisional."""
        firms = sorted(self.snapshots.keys() & participants)
        for pk in firms:
            if pk not in self._caveats:
                self._caveats[pk] = caveats_on(pk, self._listing.positions_of)
        return [caveat for pk in firms for caveat in self._caveats[pk]]

    def missing(self, parties: Iterable[Party]) -> list[Participant]:
        """Return the firms of these parties that owe positions for the day and have sent none."""
        absent = {party.participant_id for party in parties} - self.snapshots.keys()
        return list(Participant.active_on(self._listing.positions_of).filter(pk__in=absent)) if absent else []

    @cached_property
    def joint(self) -> dict[int, list[Party]]:
        """Return the members of each joint account besides its holder, by the account's id."""
        members = JointHolder.on(self._listing.day).filter(account__participant__in=self.snapshots)
        found = defaultdict(list)
        for account, *party in members.order_by("client_id").values_list("account", "account__participant", "client"):
            found[account].append(Party(*party))
        return dict(found)

    @cached_property
    def _former(self) -> dict[int, tuple[int, int | None, bool]]:
        """Return the day's participant, holder and interest of each account that has changed since, by its id."""
        rows = FormerAccount.on(self._listing.day).filter(record__participant__in=self.snapshots)
        owners = rows.values_list("record", "record__participant", "client", "participant_has_interest")
        return {row[0]: row[1:] for row in owners}

    def parties_in(self, account: Account) -> tuple[Party, ...]:
        account = account.on(self._listing.day)
        return self._parties(account.pk, account.participant_id, account.client_id, account.participant_has_interest)

    def _parties(self, account: int, participant: int, client: int | None, has_interest: bool) -> tuple[Party, ...]:
        return tuple(dict.fromkeys((*parties_of(participant, client, has_interest), *self.joint.get(account, ()))))

    def contract(self, participant_id: int, series_id: int) -> tuple[ClassKey, Listed] | None:
        """Return a series as one firm knows it, with its class, or None if it does not count toward a limit."""
        found = self._listing.of(participant_id).contract(series_id)
        if found is None or self._participant_id:
            return found
        return self.key_of(*found[0]), found[1]

    def key_of(self, underlying_id: int, on_future: bool) -> ClassKey:
        return self._listing.classes.key_of(underlying_id, on_future, self._participant_id)

    def add(self, held: AccountContracts, series_id: int, quantity: int) -> None:
        if found := self.contract(held.participant_id, series_id):
            key, contract = found
            held.holdings[key].add(contract.series, quantity, contract.futures_price)

    def clients_above(self, bound_of: Callable[[ClassKey], tuple[OptionClass, int]]) -> set[Party]:
        """Return the clients whose contracts in some class, long plus short before any relief, reach its bound."""
        rows = Position.unscoped.filter(snapshot__in=self.snapshots.values(), series__isnull=False).order_by()
        sums = rows.values_list("account__participant", "account__client", "series__product")
        products = self._listing.products
        gross: defaultdict[tuple[Party, ClassKey], Decimal] = defaultdict(Decimal)
        bounds = {key: bound_of(key) for key in {key for key, _ in products.values()}}
        sizes = {pk: max(bounds[key][0].size(each.series), ONE) for pk, (key, each) in products.items()}
        for participant_id, client_id, product, contracts in sums.annotate(gross=Sum(Abs("quantity"))).iterator(5000):
            if client_id and product in products:
                gross[Party(participant_id, client_id), products[product][0]] += contracts * sizes[product]
        # The sums go by today's holders, so whoever then held an account that has since changed is counted in full.
        earlier = {
            Party(participant_id, client_id) for participant_id, client_id, _ in self._former.values() if client_id
        }
        return earlier | {party for (party, key), contracts in gross.items() if contracts >= bounds[key][1]}

    def accounts_of(self, parties: Collection[Party]) -> Iterator[AccountContracts]:
        for batch in batches(self._accounts(parties)):
            accounts = {held.account_id: held for held in batch}
            self._fill(accounts)
            yield from batch

    def _accounts(self, parties: Collection[Party]) -> list[AccountContracts]:
        present = [party for party in parties if party.participant_id in self.snapshots]
        wanted = [Q(client__in=ids) for ids in batches(each.client_id for each in present if each.client_id != FIRM)]
        if firms := [party.participant_id for party in present if party.client_id == FIRM]:
            wanted.append(Q(participant__in=firms) & (Q(client=None) | Q(participant_has_interest=True)))
        shared = (account for account, members in self.joint.items() if any(each in parties for each in members))
        once_held = (pk for pk, owner in self._former.items() if any(each in parties for each in parties_of(*owner)))
        wanted += [Q(pk__in=ids) for ids in batches({*shared, *once_held})]
        rows = Account.unscoped.order_by().values_list(
            "pk", "number", "participant", "client", "participant_has_interest"
        )
        found = {
            pk: AccountContracts(
                pk, number, self._parties(pk, *self._former.get(pk, (participant, client, has_interest)))
            )
            for each in wanted
            for pk, number, participant, client, has_interest in rows.filter(each)
        }
        theirs = (held for held in found.values() if any(party in parties for party in held.parties))
        return sorted(theirs, key=lambda held: held.number)

    def _fill(self, accounts: dict[int, AccountContracts]) -> None:
        snapshots = {self.snapshots[held.participant_id] for held in accounts.values()}
        # A forward or an underwriting commitment is a promise to hold the underlying, not a position in it.
        positions = Position.unscoped.filter(
            snapshot__in=snapshots, account__in=accounts, contract_rate=None, is_commitment=False
        )
        rows = list(positions.order_by().values_list("account", "series", "underlying", "quantity"))
        self._load((accounts[account], series) for account, series, _, _ in rows if series)
        for account, series, underlying, quantity in rows:
            if series:
                self.add(accounts[account], series, int(quantity))
            else:
                accounts[account].holdings[self.key_of(underlying, False)].underlying += quantity
        self._deposit_covers(accounts)

    def _load(self, series: Iterable[tuple[AccountContracts, int]]) -> None:
        by_firm = defaultdict(set)
        for held, series_id in series:
            by_firm[held.participant_id].add(series_id)
        by_market: defaultdict[Market, set[int]] = defaultdict(set)
        for participant_id, ids in by_firm.items():
            by_market[self._listing.market.of(participant_id)] |= ids
        for market, ids in by_market.items():
            market.load(ids)

    def _deposit_covers(self, accounts: dict[int, AccountContracts]) -> None:
        """Apply the accounts' covers, each for as many contracts as it would relieve of margin (article 9604)."""
        day = self._listing.positions_of
        lodged = covers_of(accounts, day)
        self._load((accounts[account], cover.series_id) for account, covers in lodged.items() for cover in covers)
        for account, covers in lodged.items():
            firm = accounts[account].participant_id
            for cover in covers:
                option = self._listing.market.of(firm).contract(cover.series_id)
                found = self.contract(firm, cover.series_id)
                if found and isinstance(option, Option):
                    contracts, _ = support(deposit_of(cover, day), option, self._listing.rulebook, day)
                    accounts[account].holdings[found[0]].deposit(found[1].series, contracts)
