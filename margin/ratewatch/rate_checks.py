"""Findings about one underlying's closes and rates, as of its latest close."""

from collections.abc import Iterator
from datetime import date, timedelta

from django.db.models import Max
from django.utils import timezone

from margin.findings.kinds import Detection
from margin.findings.models import WatchedDay
from margin.findings.service import reconcile
from margin.ratewatch.findings import BAD_HISTORY, PUBLISHED_RATE_EXCEEDED
from margin.ratewatch.links import page_of
from margin.ratewatch.violations import follow_violations
from margin.rulebooks.in_force import rulebook_on
from rates.history.in_force import rates_on
from rates.history.timeline import Timeline
from rates.models import FLOATING_CLASSES, TrackingPair, Underlying
from rates.volatility.life import ONE_DAY
from rates.volatility.moves import to_percent, to_size
from tabular.wording import Message, Percent

# As long as a violation would hold a computed rate: twenty business days.
_RECENT = timedelta(weeks=4)


def check_rates(underlying: Underlying) -> None:
    """Open and close the findings on an underlying's closes and rates. A pair's are kept with its first series'."""
    check = f"rates of {underlying.pk}"
    last_close = underlying.closes.aggregate(last=Max("date"))["last"]
    # Deleting the latest close must not take the check back before a finding that it has to end.
    last_check = WatchedDay.objects.filter(watch__name=f"{check} market").aggregate(last=Max("date"))["last"]
    day = max(filter(None, (last_close, last_check)), default=timezone.localdate())
    detections: list[Detection] = []
    rulebook = rulebook_on(last_close or day).name
    timelines = [Timeline(pair) for pair in TrackingPair.objects.filter(first=underlying)]
    if underlying.asset_class in FLOATING_CLASSES and last_close:
        timelines.append(Timeline(underlying))
        detections += _bad_history(underlying, rulebook, last_close)
    for timeline in timelines:
        detections += _published_rate_exceeded(timeline, last_close or day)
    if detections or last_check:
        reconcile(check, None, day, detections)
    follow_violations(underlying, timelines, rulebook, day)


def _bad_history(underlying: Underlying, rulebook: str, last_close: date) -> Iterator[Detection]:
    """Yield a finding for an unconfirmed jump, or for a gap or a short history that leaves the underlying no rate."""
    jump = underlying.defects.filter(until=None, is_gap=False).first()
    in_force = rates_on(last_close + ONE_DAY, rulebook)[underlying]
    cause = Message.from_json(jump.message) if jump else in_force.cause if in_force.rate is None else None
    if cause:
        yield Detection(BAD_HISTORY, cause, key=underlying.symbol, link=page_of(underlying))


def _published_rate_exceeded(timeline: Timeline, last_close: date) -> Iterator[Detection]:
    """Yield a finding if a recent move exceeded a published rate, which the desk never changes by itself."""
    history = timeline.history(last_close - _RECENT, last_close)
    sizes = history.moves.tested_sizes()
    days = enumerate(zip(history.days, sizes, timeline.published(history.days), strict=True))
    exceeded = [
        (day, size, rate)
        for index, (day, size, rate) in days
        if rate is not None and size > to_size(rate) and not {index, index - 1} & history.defects.keys()
    ]
    if exceeded:
        day, size, rate = exceeded[-1]
        message = Message(
            "{name} moved by {move} in the one or two days up to {day}, more than its published rate of {rate}.",
            name=history.name,
            move=Percent(to_percent(size)),
            day=day,
            rate=Percent(rate.normalize()),
        )
        yield Detection(
            PUBLISHED_RATE_EXCEEDED, message, key=history.name, article="9001", link=page_of(timeline.subject)
        )
