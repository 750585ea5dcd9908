"""One e-mail to each person concerned, listing the findings that are new."""

from collections.abc import Sequence
from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from accounts.mail.outbox import send_once, users_with
from accounts.models import Role, User
from margin.findings.findings import RESTATED
from margin.findings.kinds import Audience, Severity, kinds
from margin.findings.models import Finding
from margin.findings.signals import work_awaited
from tabular.batches import batches
from tabular.wording import Message

MOST_LISTED = 50
LONGEST_WAIT = timedelta(minutes=5)


@transaction.atomic
def announce_new_findings() -> None:
    waiting = Finding.unscoped.filter(is_announced=False).select_for_update(skip_locked=True, of=["self"])
    new = list(waiting.select_related("participant").order_by("-severity", "pk"))
    unsettled = _unsettled(new)
    new = [finding for finding in new if finding.participant_id not in unsettled]
    if not new:
        return
    for role in (Role.REGULATOR, Role.OFFICER, Role.CLERK):
        for user in users_with(role):
            if own := [finding for finding in new if concerns(finding, user)]:
                key = f"findings {own[0].pk} {own[0].alerts}"
                send_once(key, [user], _subject(own), _paragraphs(own), "/findings/")
    for ids in batches(finding.pk for finding in new):
        Finding.unscoped.filter(pk__in=ids).update(is_announced=True)


def _unsettled(findings: Sequence[Finding]) -> set[int | None]:
    """Return the participants whose mail waits, because a correction has yet to reach all its days.

    Until it has, a finding on a past day may seem to be over when it is not.
    """
    on_the_past = [each for each in findings if each.closed_on or each.kind == RESTATED.code]
    overdue = {each.participant_id for each in on_the_past if each.created_at < timezone.now() - LONGEST_WAIT}
    return {
        firm
        for firm in {each.participant_id for each in on_the_past} - overdue
        if any(answer for _, answer in work_awaited.send(None, participant_id=firm))
    }


def concerns(finding: Finding, user: User) -> bool:
    if user.role == Role.OFFICER:
        is_own = finding.audience == Audience.PARTICIPANT and finding.participant_id == user.participant_id
        return is_own or finding.audience == Audience.EVERYONE
    if user.role == Role.CLERK:
        return kinds()[finding.kind].for_clerks
    return finding.severity >= Severity.WARNING or finding.audience == Audience.DESK


def _heading(finding: Finding) -> Message:
    title = Message(kinds()[finding.kind].title)
    if finding.participant is None:
        return title
    return Message("{finding}: {participant}", finding=title, participant=finding.participant.name)


def _subject(findings: Sequence[Finding]) -> Message:
    if len(findings) == 1:
        return _heading(findings[0])
    return Message("{first} (new findings: {count})", first=_heading(findings[0]), count=len(findings))


def _paragraph(finding: Finding) -> Message:
    text = Message.from_json(finding.message)
    if finding.kind == RESTATED.code and finding.opened_on < finding.last_seen_on:
        text = Message("{text} The finding gives the other days, from {day}.", text=text, day=finding.opened_on)
    if finding.alerts > 1:
        text = Message("{text} It has come back, or grown markedly worse.", text=text)
    if finding.closed_on:
        text = Message("{text} The finding has since closed, on {day}.", text=text, day=finding.closed_on)
    return Message("{heading}, {day}. {text}", heading=_heading(finding), day=finding.opened_on, text=text)


def _paragraphs(findings: Sequence[Finding]) -> list[Message]:
    paragraphs = [_paragraph(finding) for finding in findings[:MOST_LISTED]]
    if len(findings) > MOST_LISTED:
        paragraphs.append(Message("Not listed here: {count}.", count=len(findings) - MOST_LISTED))
    return paragraphs
