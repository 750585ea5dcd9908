"""Telling the regulator when a day's verdict is rewritten."""

from collections.abc import Sequence
from datetime import date

from margin.findings.findings import RESTATED
from margin.findings.kinds import Detection, kinds
from margin.findings.models import Finding, Observation, Watch, WatchedDay
from margin.findings.spells import Name, Spells, new_finding, observation, record
from tabular.wording import Message, joined

_MOST_QUOTED = 10


def rewritten(
    was: WatchedDay, now: WatchedDay, spells: Spells, seen: dict[Name, Detection]
) -> tuple[Message, Message] | None:
    """Return what the day's verdicts said and what they now say, if the change is a restatement.

    On the latest day, a new alarm speaks for itself, and one that no one has heard of may be withdrawn.
    """
    is_past = bool(spells.later)
    verdicts = {each.pk: each for own in spells.near.values() for each in own if kinds()[each.kind].is_verdict}
    before, after, held = [], [], set()
    for then in Observation.scoped.filter(finding__among=list(verdicts), date=now.date, holds=True).order_by("pk"):
        finding = verdicts[then.finding_id]
        held.add(name := (finding.kind, finding.key))
        if name not in seen:
            if now.judged(finding) and (is_past or finding.is_announced or finding.acknowledged_at):
                before.append(then.wording)
        elif finding.acknowledged_at and is_past and _has_shrunk(then, seen[name]):
            before.append(then.wording)
            after.append(seen[name].message)
    for name, each in seen.items():
        is_new = each.kind.is_verdict and name not in held
        if is_new and (before or (is_past and was.judged(Finding(kind=name[0], key=name[1])))):
            after.append(each.message)
    return (_said(before, was), _said(after, now)) if before or after else None


def _has_shrunk(then: Observation, now: Detection) -> bool:
    return then.shortfall is not None and now.shortfall is not None and now.shortfall < then.shortfall


def _said(verdicts: Sequence[Message], watched: WatchedDay) -> Message:
    if not verdicts:
        return Message.from_json(watched.all_clear) if watched.all_clear else Message("No such finding.")
    return quoted_in_part(verdicts)


def quoted_in_part(sentences: Sequence[Message]) -> Message:
    left_out = len(sentences) - _MOST_QUOTED
    rest = [Message("Not listed here: {count}.", count=left_out)] if left_out > 0 else []
    return joined([*sentences[:_MOST_QUOTED], *rest])


def note(watch: Watch, participant_id: int | None, day: date, message: Message, link: str = "") -> None:
    """Add a day to the restatement that has yet to be e-mailed, or open one: one correction often reaches many days."""
    unsent = Finding.scoped.filter(watch=watch, is_announced=False, closed_on=None).select_for_update()
    if (finding := unsent.first()) is None:
        finding = new_finding(watch.pk, participant_id, day, Detection(RESTATED, message, link=link))
        finding.save()
    elif earlier := finding.observations.filter(date=day).first():
        message = joined([earlier.wording, message])
    record([observation(finding, day, Detection(RESTATED, message))], [])
