"""Opening, following, closing and acknowledging findings."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery
from django.utils import timezone

from accounts.jobs import enqueue
from accounts.models import Participant, User
from accounts.scoping import in_scope, scope
from margin.findings.kinds import Detection, Kind, kinds
from margin.findings.models import Finding, Observation, Watch, WatchedDay
from margin.findings.tasks import announce
from tabular.batches import batches
from tabular.web import actions

_BATCH = 500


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
) -> None:
    """Bring one check's findings into line with all that it detected on `day`: open the new ones, close the rest.

    Days may be checked in any order, and more than once. Findings that missing data kept the check from judging stay as
    they are: `undecided` names them by kind and key (None for every key), and `undecided_accounts` by account. With
    `accounts`, only the findings of those accounts are considered.
    """
    watch = _lock(check, participant_id)
    watched = WatchedDay.objects.get_or_create(watch=watch, date=day)[0]
    not_examined = set() if accounts is None else set(watched.undecided_accounts).difference(accounts)
    watched.undecided = [[kind.code, key] for kind, key in undecided]
    watched.undecided_accounts = sorted({*not_examined, *undecided_accounts})
    watched.save()
    later = _days_after(watched)
    known = _known(watched, later, accounts)

    seen = {(sighting.kind.code, sighting.key): sighting for sighting in sightings}
    new = {name: _finding(watch, participant_id, day, seen[name]) for name in seen if name not in known}
    Finding.scoped.bulk_create(new.values(), batch_size=_BATCH)
    observations = [_observation((known.get(name) or new[name]), day, sighting) for name, sighting in seen.items()]
    for finding in new.values():
        if over_by := _next_judged(finding, later):
            observations.append(Observation(finding=finding, date=over_by, holds=False))
    for name, finding in known.items():
        if name not in seen and finding.opened_on <= day and watched.judged(finding):
            observations.append(Observation(finding=finding, date=day, holds=False))
    _record(observations, day)
    if new:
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


def _days_after(watched: WatchedDay) -> list[WatchedDay]:
    """Return the later days that were checked, up to the first on which the check could judge everything."""
    later = watched.watch.days.filter(date__gt=watched.date).order_by("date")
    whole = later.filter(undecided=[], undecided_accounts=[]).values_list("date", flat=True).first()
    return list(later.filter(date__lte=whole or date.max))


def _next_judged(finding: Finding, later: list[WatchedDay]) -> date | None:
    return next((each.date for each in later if each.judged(finding)), None)


def _known(
    watched: WatchedDay, later: list[WatchedDay], accounts: Collection[int] | None
) -> dict[tuple[str, str], Finding]:
    """Return, by kind and key, the existing findings that a detection on this day would belong to.

    These are the ones open on the day, and those that opened on the next day that could judge them.
    """
    day = watched.date
    candidates = Finding.scoped.filter(Q(closed_on=None) | Q(closed_on__gt=day), watch=watched.watch_id)
    candidates = candidates.filter(opened_on__lte=later[-1].date if later else day).order_by("-opened_on", "pk")
    if accounts is not None:
        candidates = candidates.filter(account__in=accounts)
    return {
        (finding.kind, finding.key): finding
        for finding in candidates
        if finding.opened_on <= (_next_judged(finding, later) or date.max)
    }


@transaction.atomic
@in_scope
def report(participant_id: int | None, day: date, sighting: Detection) -> None:
    """Open a finding for an event, unless its kind and key have ever had one. `close` or an acknowledgement ends it."""
    watch = _lock(sighting.kind.code, participant_id)
    if not Finding.scoped.filter(watch=watch, key=sighting.key).exists():
        finding = _finding(watch, participant_id, day, sighting)
        finding.save()
        _observation(finding, day, sighting).save()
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
    is_first = unread.update(acknowledged_at=timezone.now(), acknowledged_by=user, note=note)
    finding.refresh_from_db()
    if is_first:
        actions.report(actions.Action.ACKNOWLEDGED, user, finding, note=note)
    if is_first and finding.closed_on is None and kinds()[finding.kind].ends_when_acknowledged:
        _end(finding, timezone.localdate())
        finding.refresh_from_db()


def _lock(check: str, participant_id: int | None) -> Watch:
    return Watch.objects.select_for_update().get_or_create(name=f"{check} {participant_id or 'market'}")[0]


def _finding(watch: Watch, participant_id: int | None, day: date, sighting: Detection) -> Finding:
    return Finding(
        watch=watch,
        kind=sighting.kind.code,
        key=sighting.key,
        severity=sighting.kind.severity,
        audience=sighting.kind.audience,
        participant_id=participant_id,
        account_id=sighting.account_id,
        article=sighting.article,
        link=sighting.link,
        message=sighting.message.to_json(),
        amount=sighting.amount,
        opened_on=day,
        last_seen_on=day,
    )


def _observation(finding: Finding, day: date, sighting: Detection) -> Observation:
    return Observation(
        finding=finding, date=day, holds=True, message=sighting.message.to_json(), amount=sighting.amount
    )


def _end(finding: Finding, day: date) -> None:
    day = max(day, finding.last_seen_on)
    with scope(finding.participant_id):
        _record([Observation(finding=finding, date=day, holds=False)], day)


def _record(observations: list[Observation], day: date) -> None:
    """Store a day's observations, and update each of their findings from all its observations."""
    Observation.scoped.bulk_create(
        observations,
        batch_size=_BATCH,
        update_conflicts=True,
        unique_fields=["finding", "date"],
        update_fields=["holds", "message", "amount"],
    )
    by_outcome = defaultdict(list)
    for observation in observations:
        if observation.date == day:
            by_outcome[observation.holds].append(observation.finding_id)
    for holds, ids in by_outcome.items():
        for batch in batches(ids, _BATCH):
            findings = Finding.scoped.filter(pk__in=batch)
            if holds:
                findings.filter(opened_on__gt=day).update(opened_on=day)
            _summarize(findings)


def _summarize(findings: QuerySet[Finding]) -> None:
    """Set each finding's wording from the last day that its cause held, and its closing from the
    next that it did not.
    """
    own = Observation.unscoped.filter(finding=OuterRef("pk"))
    last = own.filter(holds=True).order_by("-date")[:1]
    findings.filter(Exists(last)).update(
        last_seen_on=Subquery(last.values("date")),
        message=Subquery(last.values("message")),
        amount=Subquery(last.values("amount")),
    )
    ending = own.filter(holds=False, date__gte=OuterRef("last_seen_on")).order_by("date")[:1]
    findings.update(closed_on=Subquery(ending.values("date")))
