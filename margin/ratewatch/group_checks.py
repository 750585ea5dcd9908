"""Findings about currency groups: reviews, criteria, requests, and the notice of each change."""

from collections.abc import Iterator
from datetime import date, timedelta

from django.db.models import Q
from django.urls import reverse

from margin.findings.kinds import Detection
from margin.findings.service import reconcile
from margin.ratewatch.findings import CRITERION_FAILED, GROUP_CHANGED, REQUEST_WAITING, REVIEW_OVERDUE
from margin.ratewatch.models import ReclassificationRequest
from rates.groups.standing import GroupStatus, standings_on
from rates.models import GroupMembership
from tabular.wording import Message

NOTICE_PERIOD = timedelta(days=30)


def check_groups(today: date) -> None:
    detections = [*_notices(today), *_waiting_requests()]
    for standing in standings_on(today):
        detections += _lapses(standing, today)
    reconcile("currency groups", None, today, detections)


def _lapses(standing: GroupStatus, today: date) -> Iterator[Detection]:
    symbol, link = standing.currency.symbol, reverse("ratewatch:groups")
    if standing.review_due and standing.review_due < today:
        message = Message("The yearly review of {name} was due by {day}.", name=symbol, day=standing.review_due)
        yield Detection(REVIEW_OVERDUE, message, key=symbol, article="7210 5) B) ii)", link=link)
    if standing.review and standing.unmet:
        message = Message(
            "{name} no longer meets a criterion of group {group}: {criterion}. It qualifies for group {best}.",
            name=symbol,
            group=standing.group,
            criterion=Message(standing.unmet[0].wording),
            best=standing.review.best_group,
        )
        yield Detection(CRITERION_FAILED, message, key=symbol, article="7210 5) A)", link=link)


def _notices(today: date) -> Iterator[Detection]:
    """Yield the notice of each recent change of group.

    It goes to every participant once, and stays open for a month.
    """
    since = today - NOTICE_PERIOD
    recent = GroupMembership.objects.filter(Q(effective_from__gte=since) | Q(recorded_on__gte=since), is_shipped=False)
    for change in recent.select_related("currency"):
        message = Message(
            "{name} is in group {group} from {day}. {reason}",
            name=change.currency.symbol,
            group=change.group,
            day=change.effective_from,
            reason=change.reason,
        )
        key = f"{change.currency.symbol} {change.group} {change.effective_from}"
        yield Detection(GROUP_CHANGED, message, key=key, article="7210 5) C)", link=reverse("ratewatch:groups"))


def _waiting_requests() -> Iterator[Detection]:
    waiting = ReclassificationRequest.unscoped.filter(status=ReclassificationRequest.Status.WAITING)
    for request in waiting.select_related("participant", "currency"):
        message = Message(
            "{participant} asks that {name} be moved to group {group}.",
            participant=request.participant.name,
            name=request.currency.symbol,
            group=request.group,
        )
        yield Detection(
            REQUEST_WAITING, message, key=str(request.pk), article="7210 5) C)", link=request.get_absolute_url()
        )
