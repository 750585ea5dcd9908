"""A finding for each violation of a computed rate, open for as long as the new rate is held."""

from collections.abc import Iterable
from datetime import date, timedelta
from itertools import zip_longest

from margin.findings.kinds import Detection
from margin.findings.models import Finding
from margin.findings.service import close, report
from margin.ratewatch.findings import VIOLATION
from margin.ratewatch.links import page_of
from rates.history.timeline import Timeline
from rates.models import ComputedRate, Underlying
from rates.volatility import floating, offside
from rates.volatility.life import Reason
from tabular.wording import Message, Percent

# Longer than any hold. Older violations, such as those of an imported history, are on record but are not news.
NEWS = timedelta(days=90)


def follow_violations(underlying: Underlying, timelines: Iterable[Timeline], rulebook: str, day: date) -> None:
    """Open and close the findings on violations. `timelines` are the underlying's, and those of the pairs it heads."""
    prefix, ends = f"{underlying.pk}/", {}
    for timeline in timelines:
        recent = timeline.steps(rulebook).filter(superseded_at=None, set_on__gte=day - NEWS).order_by("pk")
        steps = list(recent.select_related("underlying", "against"))
        for step, following in zip_longest(steps, steps[1:]):
            if step.set_on and step.rate and step.reason in (Reason.VIOLATION, Reason.SURCHARGE):
                key = f"{prefix}{step.against_id or ''} {step.set_on} {step.rate.normalize():f}"
                ends[key] = following and following.set_on
                article = "7210 5) C)" if step.reason == Reason.SURCHARGE else "9001"
                message = _worded(step, step.set_on, Percent(step.rate.normalize()), timeline)
                report(
                    None,
                    step.set_on,
                    Detection(VIOLATION, message, key=key, article=article, link=page_of(timeline.subject)),
                )
    still_open = Finding.unscoped.filter(kind=VIOLATION.code, key__startswith=prefix, closed_on=None)
    for key in still_open.values_list("key", flat=True):
        # One that a correction has undone ends today.
        if end := ends.get(key, day):
            close(None, end, VIOLATION, key)


def _worded(step: ComputedRate, day: date, rate: Percent, timeline: Timeline) -> Message:
    if step.reason == Reason.SURCHARGE:
        message = Message(
            "{name} had {count} offside days in the 60 up to {day}. "
            "Its rate is {rate} from the next business day, for at least {hold} trading days.",
            name=step.series,
            count=step.offside_days or 0,
            day=day,
            rate=rate,
            hold=offside.HOLD,
        )
    else:
        message = Message(
            "{name} moved by {move} in the one or two days up to {day}, more than its rate. "
            "Its rate is {rate} from the next business day, for at least {hold} business days.",
            name=step.series,
            move=Percent(step.move or 0),
            day=day,
            rate=rate,
            hold=floating.HOLD,
        )
    if published := timeline.published([step.applies_from])[0]:
        return Message(
            "{text} The published rate of {rate} prevails.", text=message, rate=Percent(published.normalize())
        )
    return message
