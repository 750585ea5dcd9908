"""Writing to users, each in their own language."""

from collections.abc import Iterable, Sequence

from django.conf import settings
from django.db.models import QuerySet
from django.utils import translation

from accounts.jobs import enqueue
from accounts.mail.models import Mail
from accounts.mail.tasks import deliver
from accounts.models import User
from tabular.web.formats import worded
from tabular.wording import Message


def users_with(role: str, participant_id: int | None = None) -> QuerySet[User]:
    """Return the active users of a role who have an e-mail address, at one participant or at all."""
    users = User.objects.filter(role=role, is_active=True).exclude(email="")
    return users if participant_id is None else users.filter(participant=participant_id)


def send_once(
    key: str, recipients: Iterable[User], subject: Message, paragraphs: Sequence[Message], path: str = "/"
) -> None:
    """Queue a mail that ends with a link to `path`. A recipient who already has one with this key gets no other."""
    mails = []
    for user in recipients:
        with translation.override(user.language):
            body = "\n\n".join([*map(worded, paragraphs), settings.SITE_URL.rstrip("/") + path])
            # A line break in a user's text must not start another header.
            mails.append(Mail(key=key, recipient=user, subject=" ".join(worded(subject).split()), body=body))
    if mails:
        Mail.unscoped.bulk_create(mails, ignore_conflicts=True)
        enqueue(deliver)
