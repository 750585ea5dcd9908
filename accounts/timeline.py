"""A record's facts over time, and the ways in which an edit rewrites them."""

from collections.abc import Iterable
from datetime import date
from typing import Any

Facts = dict[str, Any]
# Each set of facts under the first day on which it no longer holds, in order. Today's are under `date.max`.
Timeline = dict[date, Facts]


def facts_on(timeline: Timeline, day: date) -> Facts:
    return next(facts for until, facts in timeline.items() if until > day)


def changed(timeline: Timeline, change: Facts, since: date, end: date = date.max) -> Timeline:
    """Return the timeline with these facts in force from `since`, until the span that ends on `end`."""
    spans = timeline if since == date.min else {since: facts_on(timeline, since)} | timeline
    return {until: spans[until] | change if since < until <= end else spans[until] for until in sorted(spans)}


def stated(timeline: Timeline, facts: Facts, day: date) -> Timeline:
    """Return the timeline with each of these facts in force from a day until its next change."""
    for name, value in facts.items():
        old, end = facts_on(timeline, day)[name], day
        for until in (each for each in timeline if each > day):
            if timeline[until][name] != old:
                break
            end = until
        timeline = changed(timeline, {name: value}, day, end)
    return timeline


def held_since(timeline: Timeline, names: Iterable[str]) -> date:
    """Return the day on which these facts last changed, or `date.min` if they never have."""
    now = {name: timeline[date.max][name] for name in names}
    return max((until for until, facts in timeline.items() if not now.items() <= facts.items()), default=date.min)


def tidied(timeline: Timeline) -> Timeline:
    """Return the timeline without the dates on which nothing changes."""
    return {
        until: facts for until, facts in timeline.items() if until == date.max or facts != facts_on(timeline, until)
    }


def first_difference(one: Timeline, other: Timeline) -> date | None:
    starts = sorted({date.min, *one, *other} - {date.max})
    return next((day for day in starts if facts_on(one, day) != facts_on(other, day)), None)
