"""Keeps one finding for each unbroken spell of a cause, in whatever order the days are checked.

A spell ends only on a day that the check could judge, and on which it did not detect the cause.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from copy import copy
from datetime import date

from django.db.models import Exists, F, OuterRef, Q, Subquery

from margin.findings.kinds import Detection, kinds
from margin.findings.models import Finding, Observation, WatchedDay
from margin.findings.signals import findings_joined
from tabular.batches import batches

Name = tuple[str, str]  # a kind's code, and a key
_BATCH = 500


class Spells:
    """The findings of one check that touch one day: those that reach it, and those that start right after it."""

    def __init__(self, watched: WatchedDay, participant_id: int | None, accounts: Collection[int] | None) -> None:
        self._watched, self._participant_id, self._day = watched, participant_id, watched.date
        later = watched.watch.days.filter(date__gt=self._day).order_by("date")
        whole = later.filter(undecided=[], undecided_accounts=[]).values_list("date", flat=True).first()
        self.later = list(later.filter(date__lte=whole or date.max))

        near = Finding.scoped.filter(Q(closed_on=None) | Q(closed_on__gte=self._day), watch=watched.watch_id)
        near = near.filter(opened_on__lte=self.later[-1].date if self.later else self._day, continued_in=None)
        if accounts is not None:
            near = near.filter(account__in=accounts)
        self.near: defaultdict[Name, list[Finding]] = defaultdict(list)
        for finding in near.order_by("opened_on", "pk"):
            if self._touches_the_day(finding):
                self.near[finding.kind, finding.key].append(finding)
        self._observed: list[Observation] = []
        self._ended: list[Observation] = []

    def _touches_the_day(self, finding: Finding) -> bool:
        if _is_settled(finding):
            return finding.opened_on <= self._day < (finding.closed_on or date.max)
        if finding.opened_on <= self._day:
            return True
        return not finding.is_withdrawn and finding.opened_on <= (self._next_judged(finding) or date.max)

    def _next_judged(self, finding: Finding) -> date | None:
        return next((each.date for each in self.later if each.judged(finding)), None)

    def follow(self, seen: dict[Name, Detection]) -> None:
        """Store what was detected on the day, and join, part or end the findings accordingly."""
        day, watch = self._day, self._watched.watch_id
        new = [new_finding(watch, self._participant_id, day, seen[name]) for name in seen if name not in self.near]
        Finding.scoped.bulk_create(new, batch_size=_BATCH)
        for finding in new:
            self._observed.append(observation(finding, day, seen[finding.kind, finding.key]))
            self._end_later(finding)
        for name, findings in self.near.items():
            begun = [each for each in findings if each.opened_on <= day and not each.is_withdrawn]
            if name in seen:
                self._observed.append(observation(self._carry_on(findings), day, seen[name]))
            elif self._watched.judged(findings[0]):
                for finding in begun:
                    self._break(finding)
            elif begun:
                self._carry_on([each for each in findings if not each.is_withdrawn])
        record(self._observed, self._ended)
        self._alert_on_return()

    def _carry_on(self, findings: list[Finding]) -> Finding:
        """Return the one finding that goes on through the day. It keeps any acknowledgement."""
        kept = min(findings, key=lambda each: (not each.acknowledged_at, not each.is_announced, bool(each.closed_on)))
        is_inside = len(findings) == 1 and kept.opened_on <= self._day <= kept.last_seen_on and not kept.is_withdrawn
        if is_inside or _is_settled(kept):
            return kept
        for other in findings:
            if other is not kept:
                _absorb(kept, other)
        if len(findings) > 1 or kept.closed_on or kept.opened_on > self._day:
            until = self._next_judged(kept) or date.max
            kept.observations.filter(holds=False, date__gte=self._day, date__lt=until).delete()
            if not kept.observations.filter(holds=True, date__gte=until).exists():
                self._end_later(kept)
            summarize([kept.pk])
        else:
            self._end_later(kept)
        return kept

    def _end_later(self, finding: Finding) -> None:
        if over_by := self._next_judged(finding):
            self._ended.append(Observation(finding=finding, date=over_by, holds=False))

    def _break(self, finding: Finding) -> None:
        """End a finding on the day. If its cause is seen on both sides, the earlier days become a finding apart."""
        if finding.opened_on < self._day < finding.last_seen_on and not _is_settled(finding):
            earlier = copy(finding)
            earlier.pk = None
            earlier.save()
            finding.observations.filter(date__lte=self._day).update(finding=earlier)
            summarize([finding.pk])
            finding = earlier
        self._ended.append(Observation(finding=finding, date=self._day, holds=False))

    def _alert_on_return(self) -> None:
        """Alert again on a finding that was known to have closed, and is now open."""
        were_closed = (each for own in self.near.values() for each in own if each.closed_on)
        for ids in batches((each.pk for each in were_closed if each.is_announced or each.acknowledged_at), _BATCH):
            for finding in Finding.scoped.filter(pk__in=ids, closed_on=None):
                finding.alert_again()


def _is_settled(finding: Finding) -> bool:
    """Tell whether an acknowledgement has ended the finding for good."""
    return finding.acknowledged_at is not None and kinds()[finding.kind].ends_when_acknowledged


def _absorb(kept: Finding, other: Finding) -> None:
    """Move another finding's days into this one. The other is deleted, unless it has an acknowledgement of its own."""
    kept.observations.filter(holds=False, date__in=other.observations.values("date")).delete()
    other.observations.exclude(date__in=kept.observations.values("date")).update(finding=kept)
    Finding.scoped.filter(continued_in=other).update(continued_in=kept)
    findings_joined.send(None, kept=kept, other=other)
    others = Finding.scoped.filter(pk=other.pk)
    acknowledgements = (other.acknowledged_at or kept.acknowledged_at, other.earlier_acknowledgements)
    if acknowledgements in [(kept.acknowledged_at, []), (kept.acknowledged_at, kept.earlier_acknowledgements)]:
        others.delete()
    else:
        others.update(continued_in=kept, closed_on=F("opened_on"), is_announced=True)


def new_finding(watch_id: int, participant_id: int | None, day: date, sighting: Detection) -> Finding:
    return Finding(
        watch_id=watch_id,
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


def observation(finding: Finding, day: date, sighting: Detection) -> Observation:
    return Observation(
        finding=finding,
        date=day,
        holds=True,
        message=sighting.message.to_json(),
        amount=sighting.amount,
        shortfall=sighting.shortfall,
    )


def record(observed: list[Observation], ended: list[Observation]) -> None:
    """Store observations and update their findings. A day that no longer holds keeps the words that it had."""
    for rows, fields in ((observed, ["holds", "message", "amount", "shortfall"]), (ended, ["holds"])):
        Observation.scoped.bulk_create(
            rows, batch_size=_BATCH, update_conflicts=True, unique_fields=["finding", "date"], update_fields=fields
        )
    summarize({each.finding_id for each in (*observed, *ended)})


def summarize(ids: Iterable[int]) -> None:
    """Set each finding's dates and wording from its observations."""
    own = Observation.unscoped.filter(finding=OuterRef("pk"))
    first, last = (own.filter(holds=True).order_by(order)[:1] for order in ("date", "-date"))
    ending = own.filter(holds=False, date__gte=OuterRef("last_seen_on")).order_by("date")[:1]
    for batch in batches(ids, _BATCH):
        findings = Finding.scoped.filter(pk__in=batch)
        findings.filter(Exists(last)).update(
            opened_on=Subquery(first.values("date")),
            last_seen_on=Subquery(last.values("date")),
            **{name: Subquery(last.values(name)) for name in ("message", "amount", "shortfall")},
        )
        findings.update(closed_on=Subquery(ending.values("date")))
