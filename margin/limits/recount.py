"""Keeping the stored totals in step with the book. A change queues the holders that it touches, and no others."""

import logging
from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet

from accounts.positions.models import Snapshot
from accounts.scoping import in_scope
from margin.limits import watch
from margin.limits.counter import HolderCounter, HolderSide
from margin.limits.exemptions.models import Decision
from margin.limits.holders.directory import Holder, Identity, identities
from margin.limits.holders.models import Member
from margin.limits.keys import Party
from margin.limits.listing import Listing
from margin.limits.models import CountedSnapshot, Recount, Total
from margin.limits.signals import totals_stored
from margin.rules.limits.tally import Tally
from tabular.batches import batches

logger = logging.getLogger(__name__)


def recount_everything_due() -> None:
    """Do every queued recount, and count any current snapshot that was never counted or queued."""
    uncounted = Snapshot.unscoped.filter(kind=Snapshot.Kind.POSITIONS, is_current=True, counted=None)
    queued = Recount.objects.filter(participant=OuterRef("participant"), date=OuterRef("date"))
    scopes = uncounted.exclude(Exists(queued)).values_list("participant", "date")
    Recount.objects.bulk_create([Recount(participant_id=firm, date=day) for firm, day in scopes], batch_size=500)
    recount_pending()


@in_scope
def is_up_to_date(participant_id: int, day: date) -> bool:
    is_queued = Recount.objects.filter(participant=participant_id, date=day).exists()
    return (
        not is_queued
        and not Snapshot.scoped.filter(date=day, kind=Snapshot.Kind.POSITIONS, is_current=True, counted=None).exists()
    )


def recount_now(participant_id: int, day: date, *, everyone: bool = False) -> None:
    """Bring one participant's day up to date without waiting for a worker."""
    if everyone or not is_up_to_date(participant_id, day):
        Recount.objects.create(participant_id=participant_id, date=day, parties=None if everyone else [])
        recount_pending(participant=participant_id, date=day)


def recount_pending(**only: Any) -> None:
    """Do the queued recounts, the oldest day first.

    With filters, do only one participant's, and leave the regulator's totals to a worker.
    """
    queue = Recount.objects.filter(**only)
    while day := queue.order_by("date").values_list("date", flat=True).first():
        try:
            _recount_day(queue.filter(date=day), day, with_market=not only)
        except Exception:
            if only:
                raise
            # That day stays queued, and is shown as being counted. It must not hold up the days after it.
            logger.exception("The positions of %s could not be counted.", day)
            queue = queue.exclude(date=day)


def _recount_day(queue: QuerySet[Recount], day: date, *, with_market: bool) -> None:
    requests = defaultdict(list)
    for request in queue.all():
        requests[request.participant_id].append(request)
    # Read after the requests, so that it is no older than any change that they stand for.
    listing = Listing(day)
    across = requests.pop(None, [])
    for participant_id, own in requests.items():
        across += _recount(HolderCounter(participant_id, listing), participant_id, own)
    # Requests that came meanwhile are left, with these, to the next turn.
    if across and with_market and queue.filter(participant=None).count() == len(across):
        _recount(HolderCounter(None, listing), None, across)


@in_scope
def _recount(counter: HolderCounter, participant_id: int | None, requests: list[Recount]) -> list[Recount]:
    """Count and store the totals that these requests ask for. Returns the requests made in turn for the regulator's."""
    snapshot = counter.book.snapshots.get(participant_id) if participant_id else None
    is_new = snapshot is not None and not CountedSnapshot.objects.filter(snapshot=snapshot).exists()
    asked = None
    if is_new or any(request.parties is None for request in requests):
        holders = counter.large_holders() if participant_id else counter.holders_of(counter.directory.grouped)
    else:
        asked = sorted({key for request in requests for key in request.parties or ()})
        holders = counter.holders_of(map(Party.from_key, asked))
    totals = _totals(counter, participant_id, [each for each in holders if participant_id or each.is_confidential])

    with transaction.atomic():
        if not _take(requests):
            transaction.set_rollback(True)
            return []
        _replace(participant_id, counter.day, None if asked is None else holders, totals)
        if is_new:
            CountedSnapshot.objects.get_or_create(snapshot_id=snapshot)
        if participant_id and snapshot and _mark(counter, participant_id):
            asked = None  # The regulator's totals must all be marked alike.
        if participant_id is None or snapshot:
            watch.review(counter, participant_id)
            _review_next_day(participant_id, counter.day)
        if participant_id is None:
            return []
        totals_stored.send(None, participant_id=participant_id, day=counter.day)
        is_linked = Member.unscoped.filter(group__participant=None).exists()
        return [Recount.objects.create(date=counter.day, parties=asked)] if is_linked else []


def _mark(counter: HolderCounter, participant_id: int) -> bool:
    """Record whether the firm's count is provisional, and tell whether that has changed.

    One row can raise or end a doubt on all the positions, so totals that were not counted again are marked too.
    """
    is_provisional = bool(counter.book.caveats([participant_id]))
    counted = CountedSnapshot.objects.filter(snapshot=counter.book.snapshots[participant_id])
    if not counted.filter(is_provisional=not is_provisional).update(is_provisional=is_provisional):
        return False
    Total.scoped.filter(date=counter.day).update(is_provisional=is_provisional)
    return True


def _review_next_day(participant_id: int | None, day: date) -> None:
    """Queue the next day's findings if a deadline to reduce is on record: missing it depends on the days before."""
    deadlines = Decision.unscoped.exclude(reduce_by=None)
    later = Snapshot.unscoped.filter(kind=Snapshot.Kind.POSITIONS, date__gt=day).order_by("date")
    if participant_id:
        deadlines, later = (
            deadlines.filter(exemption__participant=participant_id),
            later.filter(participant=participant_id),
        )
    if deadlines.exists() and (following := later.first()):
        Recount.objects.create(participant_id=participant_id, date=following.date, parties=[])


def _take(requests: list[Recount]) -> bool:
    """Delete these requests, and tell whether all were still queued.

    Counting holds no lock. If some are gone, another worker has stored newer totals meanwhile.
    """
    taken = sum(Recount.objects.filter(pk__in=ids).delete()[0] for ids in batches(each.pk for each in requests))
    return taken == len(requests)


def _replace(participant_id: int | None, day: date, holders: Collection[Holder] | None, totals: list[Total]) -> None:
    stored = Total.scoped.filter(date=day)
    if holders is None:
        stored.delete()
    else:
        # A holder's key is that of one of its parties, and may have been another's before the groups changed.
        for keys in batches(party.key for holder in holders for party in holder.parties):
            stored.filter(holder__in=keys).delete()
    Total.scoped.bulk_create(totals, batch_size=500)


def _totals(counter: HolderCounter, participant_id: int | None, holders: Iterable[Holder]) -> list[Total]:
    totals = []
    for batch in batches(holders):
        kept = [each for each in counter.count(batch) if _is_of_note(counter, each)]
        names = identities(min(each.holder.parties) for each in kept)
        totals += [_total(counter, participant_id, each, names) for each in kept]
    return totals


def _is_of_note(counter: HolderCounter, found: HolderSide) -> bool:
    is_high = found.status in (Total.Status.NEAR, Total.Status.BREACH)
    return found.standing.reportable or is_high or counter.coming_breach(found) is not None


def _total(
    counter: HolderCounter, participant_id: int | None, found: HolderSide, names: dict[Party, Identity]
) -> Total:
    standing, tally = found.standing, found.standing.tally
    falls_on, falls_to = counter.coming_breach(found) or (None, None)
    return Total(
        participant_id=participant_id,
        date=counter.day,
        holder=found.holder.key,
        holder_name=found.holder.name(names),
        is_group=bool(found.holder.groups),
        underlying_id=found.key.underlying_id,
        on_future=found.key.on_future,
        side=standing.side,
        contracts=tally.contracts,
        covered=tally.covered,
        uncovered=tally.uncovered,
        counted=standing.counted,
        limit=found.limit,
        article=standing.option_class.limit.article,
        hedged=standing.hedged,
        exemption=standing.exemption,
        allowed=found.allowed,
        status=found.status,
        is_reportable=standing.reportable,
        unpriced=tally.unpriced,
        is_provisional=bool(counter.book.caveats(party.participant_id for party in found.holder.parties)),
        falls_on=falls_on,
        falls_to=falls_to,
        members=_members(found),
    )


def _members(found: HolderSide) -> list[dict[str, Any]]:
    """Return each party's contracts in a total, as they are stored.

    An account that counts toward several parties is kept apart, so that a report's totals can take it once.
    """
    by_parties: defaultdict[tuple[Party, ...], list[Tally]] = defaultdict(list)
    for held, tally in found.accounts:
        if tally.contracts:
            by_parties[held.parties].append(tally)
    members = []
    for parties, tallies in sorted(by_parties.items()):
        total = Tally.total(tallies)
        members.append(
            {
                "parties": [party.key for party in parties if party in found.holder.parties],
                "source": " ".join(party.key for party in parties),
                "long": total.long,
                "covered": total.covered,
                "uncovered": total.uncovered,
                "futures": total.futures,
                "equivalent": str(total.equivalent),
            }
        )
    return members
