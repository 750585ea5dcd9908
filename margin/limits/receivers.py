"""What each change puts out of date."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date, timedelta
from typing import Any

from django.dispatch import receiver

from accounts.models import Account
from accounts.positions.models import Position, Snapshot
from accounts.signals import book_changed
from margin.limits.book import parties_of
from margin.limits.exemptions.models import Decision
from margin.limits.holders.models import HolderGroup, Member
from margin.limits.keys import Party
from margin.limits.models import LimitNotice, TradingVolume
from margin.limits.queue import request_market_recount, request_recount, snapshots_between
from margin.limits.signals import holders_changed
from rates.products.models import Series
from rates.signals import market_changed, on_change
from tabular.batches import batches

# Beyond this, one pass over the participant is cheaper than following each holder.
_MOST_ACCOUNTS = 900
_WEEK = timedelta(days=7)


@receiver(book_changed)
def book_was_changed(
    participant_id: int, first: date | None, last: date | None, accounts: set[int] | None, **_: Any
) -> None:
    if accounts is None or len(accounts) > _MOST_ACCOUNTS:
        _recount_participant(participant_id, first, last, None)
    elif accounts:
        fields = ("client_id", "participant_has_interest")
        owners = set(Account.unscoped.filter(pk__in=accounts).values_list(*fields))
        if first is None:
            # An upload sends no signal for each account, and may have taken one from another holder.
            owners.update(Account.history.filter(id__in=accounts).values_list(*fields))
        parties = {party for owner in owners for party in parties_of(participant_id, *owner)}
        _recount_participant(participant_id, first, last, parties)


@on_change(Account)
def account_changed(account: Account) -> None:
    """Also called with what the account was, so that its former holder is recounted."""
    parties = parties_of(account.participant_id, account.client_id, account.participant_has_interest)
    _recount_participant(account.participant_id, None, None, parties)


@receiver(market_changed)
def market_was_changed(first: date | None, last: date | None, series: set[int], **_: Any) -> None:
    """Corrected terms of a contract change the count. Of prices, only those of futures do."""
    holders: defaultdict[int, set[Party]] = defaultdict(set)
    for ids in batches(series):
        concerned = Series.objects.filter(pk__in=ids)
        if first != date.min:
            futures = concerned.filter(kind="future")
            concerned = Series.objects.filter(product__underlying__in=futures.values("product__underlying"))
        held = Position.unscoped.filter(series__in=concerned, snapshot__in=snapshots_between(first, last))
        owners = ("account__participant", "account__client", "account__participant_has_interest")
        for snapshot, *owner in held.order_by().values_list("snapshot", *owners).distinct():
            holders[snapshot].update(parties_of(*owner))
    for snapshot, parties in holders.items():
        request_recount(Snapshot.unscoped.filter(pk=snapshot), parties if len(parties) <= _MOST_ACCOUNTS else None)


def limit_changed(change: LimitNotice | TradingVolume) -> None:
    # A week early, since the last positions before an announcement are already warned.
    request_recount(snapshots_between(max(change.warns_from, date.min + _WEEK) - _WEEK, None))


on_change(LimitNotice)(limit_changed)
on_change(TradingVolume)(limit_changed)


@on_change(Decision)
def decision_made(decision: Decision) -> None:
    party = decision.exemption.party
    _recount_participant(party.participant_id, decision.effective_from, None, [party])
    request_market_recount(snapshots_between(decision.effective_from, None), [party])


@on_change(Member)
def member_changed(member: Member) -> None:
    parties = {member.party, *(other.party for other in Member.unscoped.filter(group=member.group_id))}
    _recount_group(member.group.participant_id, member.joined_on, parties)


@on_change(HolderGroup)
def group_changed(group: HolderGroup) -> None:
    if parties := {member.party for member in Member.unscoped.filter(group=group.pk)}:
        _recount_group(group.participant_id, None, parties)


def _recount_group(participant_id: int | None, since: date | None, parties: set[Party]) -> None:
    if participant_id is not None:
        _recount_participant(participant_id, since or date.min, None, parties)
    request_market_recount(snapshots_between(since, None), parties)


def _recount_participant(
    participant_id: int, first: date | None, last: date | None, parties: Collection[Party] | None
) -> None:
    """With no first day, the latest alone."""
    snapshots = snapshots_between(first, last).filter(participant=participant_id).order_by("-date")
    request_recount(snapshots if first else snapshots[:1], parties)
    if first is None:
        holders_changed.send(None, participant_id=participant_id, parties=parties)
