"""Adding to a finding's thread, and e-mailing those whom an entry concerns."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files import File
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.mail.outbox import send_once, users_with
from accounts.models import Role, User
from margin.cases import attachments
from margin.cases.models import Case, CaseEntry, is_shared
from margin.findings.kinds import kinds
from margin.findings.models import Finding
from margin.limits import clock
from rates.calendar.service import desk_calendar
from tabular.web import actions
from tabular.wording import Message


def locked(finding: Finding) -> Finding:
    """Read a finding again under a lock, so that two people cannot act on it at once."""
    return Finding.unscoped.select_for_update(no_key=True).get(pk=finding.pk)


def add(
    finding: Finding,
    kind: CaseEntry.Kind,
    author: User | None = None,
    event: Message | None = None,
    files: Sequence["File[Any]"] = (),
    **fields: Any,
) -> CaseEntry:
    attachments.check(files)
    now = clock.now()
    defaults = {
        "created_at": now,
        "day": timezone.localdate(now),
        "amount": None if finding.closed_on else finding.amount,
    }
    entry = CaseEntry.unscoped.create(
        finding=finding, kind=kind, author=author, event=event and event.to_json(), **(defaults | fields)
    )
    for file in files:
        attachments.attach(entry, file)
    if author:
        actions.report(actions.Action.ADDED, author, entry)
    return entry


def entries_of(finding: Finding, user: User) -> QuerySet[CaseEntry]:
    return CaseEntry.visible_to(user).filter(finding=finding).select_related("author").prefetch_related("attachments")


def name_of(user: User) -> str:
    return user.get_full_name() or user.get_username()


def check_deadline(day: date, today: date) -> None:
    calendar = desk_calendar()
    if day < today:
        raise ValidationError({"due_on": _("A deadline cannot be in the past.")})
    if not (calendar.covers(day) and calendar.is_open(day)):
        raise ValidationError({"due_on": _("Choose a business day.")})


def officers_of(finding: Finding) -> list[User]:
    return list(users_with(Role.OFFICER, finding.participant_id)) if is_shared(finding) else []


def owner_of(case: Case) -> list[User]:
    """Return the case's owner or, if it has none who can be written to, every regulator."""
    owner = case.owner
    return [owner] if owner and owner.is_active and owner.email else list(users_with(Role.REGULATOR))


def tell(entry: CaseEntry, heading: Message, recipients: Iterable[User]) -> None:
    """E-mail an entry to others than its author. Its files stay on the desk."""
    finding = entry.finding
    about = Message(kinds()[finding.kind].title)
    if finding.participant:
        about = Message("{finding}: {participant}", finding=about, participant=finding.participant.name)
    paragraphs = [Message.from_json(finding.message)]
    if entry.event:
        paragraphs.append(Message.from_json(entry.event))
    if entry.text and entry.author:
        paragraphs.append(Message("{name} wrote: {text}", name=name_of(entry.author), text=entry.text))
    subject = Message("{heading} (case {number}). {about}", heading=heading, number=str(finding.pk), about=about)
    others = {user for user in recipients if user.pk != entry.author_id}
    send_once(f"case entry {entry.pk}", others, subject, paragraphs, reverse("dashboard:finding", args=[finding.pk]))
