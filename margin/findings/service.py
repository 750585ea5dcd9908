"""Opening, following, closing and acknowledging findings."""

from collections.abc import Collection, Iterable
from copy import copy
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import Exists, F, OuterRef, QuerySet
from django.utils import timezone

from accounts.jobs import enqueue
from accounts.models import Participant, User
from accounts.scoping import in_scope, scope
from margin.findings import restatements
from margin.findings.kinds import Detection, Kind, kinds
from margin.findings.models import Finding, Observation, Watch, WatchedDay
from margin.findings.spells import Spells, new_finding, observation, record
from margin.findings.tasks import announce
from tabular.web import actions
from tabular.wording import Message

# An acknowledged shortfall alerts again once it is this many times as large.
MARKED_WORSENING = Decimal("1.5")


@transaction.atomic
@in_scope
def reconcile(
    check: str,
    participant_id: int | None,
    day: date,
    sightings: Iterable[Detection],
    *,
    undecided: Collection[tuple[Kind, str | None]] = (),
    undecided_accounts: Collection[int] = (),
    accounts: Collection[int] | None = None,
    all_clear: Message | None = None,
) -> None:
    """Bring one check's findings into line with all that it detected on `day`: open the new ones, close the rest.

    Days may be checked in any order, and more than once. Findings that missing data kept the check from judging stay as
    they are: `undecided` names them by kind and key (None for every key), and `undecided_accounts` by account. With
    `accounts`, only the findings of those accounts are considered. A restatement quotes `all_clear` for a day that has
    no finding.
    """
    watch = _lock(check, participant_id)
    watched, is_first_check = WatchedDay.objects.get_or_create(watch=watch, date=day)
    was = copy(watched)
    not_examined = set() if accounts is None else set(watched.undecided_accounts).difference(accounts)
    watched.undecided = [[kind.code, key] for kind, key in undecided]
    watched.undecided_accounts = sorted({*not_examined, *undecided_accounts})
    watched.all_clear = all_clear.to_json() if all_clear else None
    watched.save()

    seen = {(sighting.kind.code, sighting.key): sighting for sighting in sightings}
    spells = Spells(watched, participant_id, accounts)
    if not is_first_check and (change := restatements.rewritten(was, watched, spells, seen)):
        text = Message(
            "For {day}, the desk had: {before} It now has: {after}", day=day, before=change[0], after=change[1]
        )
        restate(check, participant_id, day, text)
    spells.follow(seen)
    if any(finding.acknowledged_at for findings in spells.near.values() for finding in findings):
        _alert_on_worsening(watch)
    if Finding.unscoped.filter(is_announced=False).exists():
        enqueue(announce)


def _alert_on_worsening(watch: Watch) -> None:
    acknowledged = Finding.scoped.filter(watch=watch, closed_on=None, acknowledged_at__isnull=False)
    # One that was acknowledged without a figure is measured from its first.
    acknowledged.filter(acknowledged_shortfall=None).update(acknowledged_shortfall=F("shortfall"))
    for finding in acknowledged.filter(shortfall__gte=F("acknowledged_shortfall") * MARKED_WORSENING):
        finding.alert_again()


@transaction.atomic
@in_scope
def restate(check: str, participant_id: int | None, day: date, change: Message, link: str = "") -> None:
    """Tell the regulator that what a check said of a day has been rewritten. `change` gives before and after."""
    restatements.note(_lock(f"{check} restated", participant_id), participant_id, day, change, link)
    enqueue(announce)


def release(participants: QuerySet[Participant], day: date) -> None:
    """Close the findings that daily checks still follow at these firms.

    One for an event, such as a late report, stays.
    """
    lasting = [code for code, kind in kinds().items() if not kind.ends_when_acknowledged]
    left_open = Finding.unscoped.filter(participant__in=participants, closed_on=None, kind__in=lasting)
    followed = left_open.filter(Exists(WatchedDay.objects.filter(watch=OuterRef("watch"))))
    for name, participant_id in sorted(set(followed.values_list("watch__name", "participant"))):
        reconcile(name.removesuffix(f" {participant_id}"), participant_id, day, [])


@transaction.atomic
@in_scope
def report(participant_id: int | None, day: date, sighting: Detection) -> None:
    """Open a finding for an event, unless its kind and key have ever had one. `close` or an acknowledgement ends it."""
    watch = _lock(sighting.kind.code, participant_id)
    if not Finding.scoped.filter(watch=watch, key=sighting.key).exists():
        finding = new_finding(watch.pk, participant_id, day, sighting)
        finding.save()
        observation(finding, day, sighting).save()
        enqueue(announce)


@transaction.atomic
@in_scope
def close(participant_id: int | None, day: date, kind: Kind, key: str = "") -> None:
    """End a finding that `report` opened."""
    for finding in Finding.scoped.filter(watch=_lock(kind.code, participant_id), key=key, closed_on=None):
        _end(finding, day)


@transaction.atomic
def acknowledge(finding: Finding, user: User, note: str) -> None:
    """Record who acknowledged a finding, unless someone already has. Only a finding for an event is closed by it."""
    with scope(finding.participant_id):
        unread = Finding.scoped.filter(pk=finding.pk, acknowledged_at=None)
    is_first = unread.update(
        acknowledged_at=timezone.now(), acknowledged_by=user, note=note, acknowledged_shortfall=F("shortfall")
    )
    finding.refresh_from_db()
    if is_first:
        actions.report(actions.Action.ACKNOWLEDGED, user, finding, note=note)
    if is_first and finding.closed_on is None and kinds()[finding.kind].ends_when_acknowledged:
        _end(finding, timezone.localdate())
        finding.refresh_from_db()


def _lock(check: str, participant_id: int | None) -> Watch:
    return Watch.objects.select_for_update().get_or_create(name=f"{check} {participant_id or 'market'}")[0]


def _end(finding: Finding, day: date) -> None:
    day = max(day, finding.last_seen_on)
    with scope(finding.participant_id):
        record([], [Observation(finding=finding, date=day, holds=False)])
