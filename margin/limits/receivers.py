"""Queues a recount of the totals that each change puts out of date."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date, timedelta
from typing import Any

from django.db.models import QuerySet
from django.dispatch import receiver

from accounts.models import Account, Client, FormerAccount
from accounts.positions.models import Position, Snapshot
from accounts.scoping import in_scope, scope
from accounts.signals import book_changed, clients_written
from margin.findings.signals import work_awaited
from margin.limits.book import parties_of
from margin.limits.exemptions.models import Decision
from margin.limits.holders.models import HolderGroup, JointHolder, Member
from margin.limits.keys import FIRM, Party
from margin.limits.models import LimitNotice, Recount, TradingVolume
from margin.limits.queue import request_market_recount, request_recount, snapshots_between
from margin.limits.signals import holders_changed
from margin.rulebooks.models import ParameterValue, RulebookPeriod
from rates.models import Underlying
from rates.products.models import Series
from rates.receivers import bears_on_figures
from rates.signals import market_changed, on_change, on_edit
from tabular.batches import batches

# Beyond this, one pass over the participant is cheaper than following each holder.
_MOST_ACCOUNTS = 900
_WEEK = timedelta(days=7)


@receiver(book_changed)
@in_scope
def book_was_changed(
    participant_id: int, first: date | None, last: date | None, accounts: set[int] | None, **_: Any
) -> None:
    if accounts is None or len(accounts) > _MOST_ACCOUNTS:
        _recount_participant(participant_id, first, last, None)
    elif accounts:
        fields = ("client_id", "participant_has_interest")
        owners = set(Account.scoped.filter(pk__in=accounts).values_list(*fields))
        # Another client may have held the account on those days, or until this change.
        owners.update(Account.history.filter(id__in=accounts).values_list(*fields))
        owners.update(FormerAccount.history.filter(record_id__in=accounts).values_list(*fields))
        parties = {party for owner in owners for party in parties_of(participant_id, *owner)}
        parties |= _members(JointHolder.scoped.filter(account__in=accounts))
        _recount_participant(participant_id, first, last, parties)


@receiver(clients_written)
def clients_were_written(clients: Collection[int], **_: Any) -> None:
    """Recount those of these clients who are members of joint accounts.

    A member may have no account of its own, so no account's change would announce its new address.
    """
    for party in _members(JointHolder.unscoped.filter(client__in=clients)):
        _recount_participant(party.participant_id, None, None, [party])


@on_change(Client)
def client_changed(client: Client) -> None:
    clients_were_written([client.pk])


@on_change(Account)
def account_changed(account: Account) -> None:
    """Recount an account's holder. Also called with the account as it was, so that its former holder is recounted."""
    parties = parties_of(account.participant_id, account.client_id, account.participant_has_interest)
    _recount_participant(account.participant_id, None, None, parties)


@receiver(market_changed)
def market_was_changed(first: date | None, last: date | None, series: set[int], **_: Any) -> None:
    """Recount the holders of contracts whose terms changed, or whose count depends on a changed futures price."""
    holders: defaultdict[int, set[Party]] = defaultdict(set)
    for ids in batches(series):
        concerned = Series.everyones.filter(pk__in=ids)
        if first != date.min:
            futures = concerned.filter(kind="future")
            concerned = Series.everyones.filter(product__underlying__in=futures.values("product__underlying"))
        held = Position.unscoped.filter(series__in=concerned, snapshot__in=snapshots_between(first, last))
        owners = ("account__participant", "account__client", "account__participant_has_interest")
        for snapshot, *owner in held.order_by().values_list("snapshot", *owners).distinct():
            holders[snapshot].update(parties_of(*owner))
        changed = held.filter(account__in=FormerAccount.unscoped.values("record"))
        for snapshot, account in changed.order_by().values_list("snapshot", "account").distinct():
            former = FormerAccount.unscoped.filter(record=account)
            for owner_then in former.values_list("record__participant", "client", "participant_has_interest"):
                holders[snapshot].update(parties_of(*owner_then))
        joint = held.filter(account__in=JointHolder.unscoped.values("account"))
        for snapshot, account in joint.order_by().values_list("snapshot", "account").distinct():
            holders[snapshot].update(_members(JointHolder.unscoped.filter(account=account)))
    for snapshot, parties in holders.items():
        request_recount(Snapshot.unscoped.filter(pk=snapshot), parties if len(parties) <= _MOST_ACCOUNTS else None)


@on_edit(Underlying)
def underlying_edited(before: Underlying, after: Underlying) -> None:
    if bears_on_figures(before, after) and not after.owner_id:
        request_recount(snapshots_between(None, None))


def rules_changed(row: RulebookPeriod | ParameterValue) -> None:
    """Recount from a change of rules, since they decide which covers count."""
    request_recount(snapshots_between(row.effective_from, None))


on_change(RulebookPeriod)(rules_changed)
on_change(ParameterValue)(rules_changed)


@receiver(work_awaited)
def has_recounts_to_do(participant_id: int | None, **_: Any) -> bool:
    return (Recount.objects.filter(participant=participant_id) if participant_id else Recount.objects).exists()


def limit_changed(change: LimitNotice | TradingVolume) -> None:
    # Start a week early, since the last positions before an announcement already get its warning.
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


@on_change(JointHolder)
def joint_holder_changed(member: JointHolder) -> None:
    """Recount every member of a joint account, since each one's total says with whom its accounts are shared."""
    account = member.account
    with scope(account.participant_id):
        others = _members(JointHolder.scoped.filter(account=account))
    parties = {
        Party(account.participant_id, member.client_id),
        *parties_of(account.participant_id, account.client_id, account.participant_has_interest),
        *others,
        *(Party(account.participant_id, each.client_id or FIRM) for each in account.former.all()),
    }
    _recount_participant(account.participant_id, member.joined_on or date.min, None, parties)


def _members(rows: QuerySet[JointHolder]) -> set[Party]:
    return {Party(*party) for party in rows.values_list("account__participant", "client")}


def _recount_group(participant_id: int | None, since: date | None, parties: set[Party]) -> None:
    if participant_id is not None:
        _recount_participant(participant_id, since or date.min, None, parties)
    request_market_recount(snapshots_between(since, None), parties)


def _recount_participant(
    participant_id: int, first: date | None, last: date | None, parties: Collection[Party] | None
) -> None:
    """Queue a recount of these parties from `first` to `last` or, with no `first`, on the latest day alone."""
    snapshots = snapshots_between(first, last).filter(participant=participant_id).order_by("-date")
    request_recount(snapshots if first else snapshots[:1], parties)
    if first is None:
        holders_changed.send(None, participant_id=participant_id, parties=parties)
