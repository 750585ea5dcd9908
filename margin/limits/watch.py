"""Opening and closing the findings on position limits, from a day's stored totals."""

from collections.abc import Iterator
from datetime import date

from django.db.models import Q
from django.urls import reverse

from accounts.positions.models import Snapshot
from accounts.scoping import in_scope
from margin.doubts.doubt import provisional
from margin.findings.kinds import Detection, Kind
from margin.findings.service import reconcile
from margin.limits import findings
from margin.limits.counter import HolderCounter
from margin.limits.holders.directory import Holder
from margin.limits.keys import ClassKey, Party
from margin.limits.models import Total
from margin.limits.subjects import side_name
from margin.rules.limits.schedule import FUTURES_ARTICLE, NOTICE_ARTICLE
from margin.rules.limits.standing import tidy
from tabular.wording import Message, Value


@in_scope
def review(census: HolderCounter, participant_id: int | None) -> None:
    """Open and close the findings on a participant's stored totals or, with none, on the regulator's."""
    totals = Total.scoped.filter(date=census.day).select_related("underlying")
    flagged = totals.filter(~Q(status=Total.Status.WITHIN) | Q(falls_on__isnull=False)).defer("members")
    detections = [detection for total in flagged for detection in _sightings(census, total)]
    undecided: list[tuple[Kind, str | None]] = [] if participant_id else list(_undecided(census))
    # What is missing from the count could be any holder's contracts, in any class.
    if participant_id and census.book.caveats([participant_id]):
        undecided = [(kind, None) for kind in (*findings.ACROSS, findings.NO_LIMIT)]
    reconcile("position limits", participant_id, census.day, detections, undecided=undecided)


@in_scope
def excess_began(participant_id: int | None, holder: Holder, key: ClassKey, side: str, day: date) -> date | None:
    """Return the first day of the breach that was still going on in the last positions received by `day`, if any."""
    received = Snapshot.unscoped.filter(
        kind=Snapshot.Kind.POSITIONS, participant__in={party.participant_id for party in holder.parties}, date__lte=day
    )
    breaches = Total.scoped.filter(
        holder__in=[party.key for party in holder.parties],
        underlying=key.underlying_id,
        on_future=key.on_future,
        side=side,
        status=Total.Status.BREACH,
    )
    days = received.order_by("-date").values_list("date", flat=True).distinct()
    last_within = days.exclude(date__in=breaches.values("date")).first()
    return days.filter(date__gt=last_within or date.min).last()


def _sightings(census: HolderCounter, total: Total) -> Iterator[Detection]:
    if total.allowed is None:
        if total.participant_id:
            yield _no_limit(total)
        return
    position = Message(
        "{holder} has {counted} contracts on the {side} side of {name}, where {allowed} are allowed.",
        holder=total.holder_name,
        counted=tidy(total.counted),
        side=side_name(total.side),
        name=total.class_name,
        allowed=tidy(total.allowed),
    )
    if total.status == Total.Status.NEAR:
        yield _sighting(findings.NEAR, total, position, total.article)
    if total.falls_on and total.falls_to is not None:
        values: dict[str, Value] = {"position": position, "day": total.falls_on, "allowed": tidy(total.falls_to)}
        warning = Message("{position} From {day}, only {allowed} will be.", **values)
        yield _sighting(findings.FALLING, total, warning, NOTICE_ARTICLE)
    if total.status == Total.Status.BREACH:
        yield _sighting(findings.BREACH, total, position, total.article)
        if deadline := _missed_deadline(census, total):
            late = Message("{position} It had to be reduced by {day}.", position=position, day=deadline)
            yield _sighting(findings.NOT_REDUCED, total, late, "6651 E)")


def _sighting(kind: Kind, total: Total, message: Message, article: str) -> Detection:
    key = f"{total.holder} {total.underlying_id} {int(total.on_future)} {total.side}"
    shortfall = total.counted - total.allowed if kind is findings.BREACH and total.allowed is not None else None
    kind = kind if total.participant_id else findings.ACROSS[kind]
    detection = Detection(kind, message, key=key, article=article, shortfall=shortfall, link=total.get_absolute_url())
    return provisional(detection) if total.is_provisional else detection


def _no_limit(total: Total) -> Detection:
    message = Message(
        "Positions in {name} cannot be checked until the limit of that futures contract is entered as a notice.",
        name=total.class_name,
    )
    link = f"{reverse('limits:schedule')}?date={total.date}"
    return Detection(findings.NO_LIMIT, message, key=str(total.underlying_id), article=FUTURES_ARTICLE, link=link)


def _missed_deadline(census: HolderCounter, total: Total) -> date | None:
    """Return the deadline to reduce that this total has missed, if any.

    A deadline concerns the excess that was going on when it fell, not a later one.
    """
    holder = census.directory.holder_of(Party.from_key(total.holder))
    deadline = census.exemptions.deadline(holder.parties, total.class_key, total.side)
    if deadline is None or deadline > census.day:
        return None
    began = excess_began(total.participant_id, holder, total.class_key, total.side, census.day)
    return deadline if began and began <= deadline else None


def _undecided(census: HolderCounter) -> Iterator[tuple[Kind, str]]:
    """Yield the keys of the linked holders that cannot be judged, because a firm's positions are missing or unsure."""
    absent = {firm.pk for firm in census.book.missing(census.directory.grouped)}
    absent |= {pk for pk in {party.participant_id for party in census.directory.grouped} if census.book.caveats([pk])}
    for holder in sorted(census.holders_of(census.directory.grouped), key=lambda holder: holder.key):
        if holder.is_confidential and any(party.participant_id in absent for party in holder.parties):
            yield from (
                (kind, f"{party.key} *") for party in sorted(holder.parties) for kind in findings.ACROSS.values()
            )
