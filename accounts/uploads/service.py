"""What a person or a program may do with an upload. Pages, the API and the command all come here.

`user` is None only for the command, which acts for the desk itself.
"""

import datetime
import hashlib
import re
from dataclasses import asdict, dataclass
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files import File
from django.db import transaction
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from accounts.jobs import enqueue
from accounts.models import Participant, User
from accounts.uploads.catalogue import may_send
from accounts.uploads.models import Upload
from accounts.uploads.tasks import process_upload
from tabular.conventions import UNSTATED, Conventions
from tabular.kinds.base import Kind
from tabular.problems import BadFile
from tabular.sheets import check_size
from tabular.web.formats import worded


@dataclass(frozen=True)
class Statement:
    """What the sender says of a file."""

    participant: Participant | None = None
    date: datetime.date | None = None
    nil: bool = False
    conventions: Conventions = UNSTATED


class WrongState(ValidationError):
    """The upload has moved on, or has not got that far."""


def receive(kind: Kind, file: "File[Any]", statement: Statement, user: User | None, *, apply: bool = False) -> Upload:
    """Keep a file and start its preview; or, with `apply`, apply it without one if it is sound."""
    upload = keep(kind, file, statement, user, apply=apply)
    enqueue(process_upload, upload.pk)
    return upload


def keep(kind: Kind, file: "File[Any]", statement: Statement, user: User | None, *, apply: bool) -> Upload:
    """The first half of `receive`, for a caller that does the work itself."""
    upload = Upload(kind=kind.name, sent_by=user, size=file.size, file_name=_plain_name(file.name))
    _state(upload, statement, user)
    upload.sent_by_firm = bool(user and user.participant_id)
    try:
        check_size(upload.size)
    except BadFile as error:
        raise ValidationError({"file": worded(error.problems[0].cause)}) from None
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    upload.sha256 = digest.hexdigest()
    upload.file.save("original", file, save=False)
    if apply:
        _decide(upload, Upload.State.APPLYING, user)
    upload.save()
    return upload


@transaction.atomic
def restate(upload: Upload, statement: Statement, user: User) -> Upload:
    """Check the same file again, with what the sender now says of it."""
    upload = _locked(upload, user, *Upload.OPEN)
    _state(upload, statement, user)
    upload.decided_by = upload.decided_at = None
    return _queue(upload)


@transaction.atomic
def confirm(upload: Upload, user: User) -> Upload:
    upload = _locked(upload, user, Upload.State.READY)
    _decide(upload, Upload.State.APPLYING, user)
    return _queue(upload)


@transaction.atomic
def discard(upload: Upload, user: User) -> Upload:
    upload = _locked(upload, user, Upload.State.READY)
    _decide(upload, Upload.State.DISCARDED, user)
    upload.save()
    return upload


def statement_of(upload: Upload) -> Statement:
    return Statement(upload.participant, upload.date, upload.nil, Conventions.from_options(upload.conventions))


def _state(upload: Upload, statement: Statement, user: User | None) -> None:
    kind, participant = upload.table_kind, statement.participant
    if user and not may_send(user, kind):
        raise PermissionDenied
    if user and user.participant:
        if participant not in (None, user.participant):
            raise PermissionDenied
        participant = user.participant
    if upload.sent_by_firm and participant != upload.participant:
        raise ValidationError({"participant": _("A file that a participant sent stays its own.")})
    if participant and not kind.per_participant:
        raise ValidationError({"participant": _("This table belongs to no participant.")})
    if statement.date and not kind.dated:
        raise ValidationError({"date": _("This table takes no date.")})
    upload.participant, upload.date, upload.nil = participant, statement.date, statement.nil
    upload.conventions = asdict(statement.conventions)
    upload.language = get_language() or "en"
    upload.state = Upload.State.CHECKING


def _locked(upload: Upload, user: User, *states: str) -> Upload:
    upload = Upload.unscoped.select_for_update().get(pk=upload.pk)
    if not may_send(user, upload.table_kind):
        raise PermissionDenied
    if upload.state not in states:
        raise WrongState(_("This cannot be done now. The upload's state is: %s.") % upload.get_state_display())
    return upload


def _decide(upload: Upload, state: str, user: User | None) -> None:
    upload.state, upload.decided_by, upload.decided_at = state, user, timezone.now()


def _queue(upload: Upload) -> Upload:
    upload.queued_at, upload.restarts, upload.finished_at = timezone.now(), 0, None
    upload.save()
    enqueue(process_upload, upload.pk)
    return upload


def _plain_name(name: str | None) -> str:
    last_part = re.split(r"[/\\]", name or "")[-1]
    return "".join(filter(str.isprintable, last_part))[-255:] or "table"
