"""What a person or a program may do with an upload. Pages, the API and the command all come here.

`user` is None only for the command, which acts for the desk itself.
"""

import datetime
import hashlib
import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files import File
from django.db import transaction
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from accounts.acting import rights_of
from accounts.jobs import enqueue
from accounts.models import Participant, User
from accounts.scoping import scope
from accounts.uploads.catalogue import may_send
from accounts.uploads.models import MarketFile, Upload
from accounts.uploads.tasks import process_upload
from tabular.conventions import UNSTATED, Conventions
from tabular.kinds.base import Kind
from tabular.problems import BadFile
from tabular.sheets import check_size
from tabular.web.formats import worded

MOST_MARKET_FILES = 50


@dataclass(frozen=True)
class Statement:
    """What the sender says of a file."""

    participant: Participant | None = None
    date: datetime.date | None = None
    nil: bool = False
    conventions: Conventions = UNSTATED
    answers: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """By subject, then by column's key. An empty one is no answer."""
    skip_unusable: bool = False
    market: Sequence["File[Any]"] = ()
    """Files of prices, besides those that the upload already has."""
    remove_market: Sequence[int] = ()
    """The keys of those to do without."""


class WrongState(ValidationError):
    """Raised when an upload is not in a state that allows the step asked for."""


def receive(kind: Kind, file: "File[Any]", statement: Statement, user: User | None, *, apply: bool = False) -> Upload:
    """Keep a file and start its preview; or, with `apply`, apply it without one if it is sound."""
    upload = keep(kind, file, statement, user, apply=apply)
    enqueue(process_upload, upload.pk)
    return upload


@transaction.atomic
def keep(kind: Kind, file: "File[Any]", statement: Statement, user: User | None, *, apply: bool) -> Upload:
    """Store a file as an upload without starting its task, for a caller that does the work itself."""
    upload = Upload(kind=kind.name, sent_by=user, sent_as=rights_of(user))
    _state(upload, statement, user)
    upload.sent_by_firm = bool(user and user.participant_id)
    _describe(upload, file, "file")
    market = _market_files(statement, [])
    upload.file.save("original", file, save=False)
    if apply:
        _decide(upload, Upload.State.APPLYING, user)
    upload.save()
    _attach(upload, market)
    return upload


@transaction.atomic
def restate(upload: Upload, statement: Statement, user: User, *, apply: bool = False) -> Upload:
    """Check the same file again, with what the sender now says of it; and, with `apply`, apply it if it is sound."""
    upload = _locked(upload, user, *Upload.OPEN, Upload.State.UNCHANGED)
    if not upload.is_open:
        raise _wrong_state(upload)
    _state(upload, statement, user)
    market = _market_files(statement, list(upload.market_files.exclude(pk__in=statement.remove_market)))
    upload.market_files.filter(pk__in=statement.remove_market).delete()
    _attach(upload, market)
    upload.decided_by, upload.decided_as, upload.decided_at = None, {}, None
    if apply:
        _decide(upload, Upload.State.APPLYING, user)
    return _queue(upload)


@transaction.atomic
def resend(upload: Upload, user: User) -> Upload:
    """Preview an applied file as a new upload, so that the questions that it left open can be answered."""
    applied = _locked(upload, user, Upload.State.APPLIED)
    kept = ("kind", "participant", "file", "file_name", "size", "sha256", "sent_by_firm")
    upload = Upload(**{name: getattr(applied, name) for name in kept}, sent_by=user, sent_as=rights_of(user))
    upload.report = {"questions": applied.report.get("questions", [])}
    _state(upload, statement_of(applied), user)
    _queue(upload)
    for each in applied.market_files.all():
        each.pk, each.upload = None, upload
        each.save()
    return upload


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
    conventions = Conventions.from_options(upload.conventions)
    return Statement(upload.participant, upload.date, upload.nil, conventions, upload.answers, upload.skip_unusable)


def over(earlier: Mapping[str, Mapping[str, str]], later: Mapping[str, Mapping[str, str]]) -> dict[str, dict[str, str]]:
    """Merge two sets of answers, the later prevailing."""
    return {subject: {**earlier.get(subject, {}), **later.get(subject, {})} for subject in {**earlier, **later}}


def _describe(record: Upload | MarketFile, file: "File[Any]", field_name: str) -> None:
    record.file_name, record.size = _plain_name(file.name), file.size
    try:
        check_size(record.size)
    except BadFile as error:
        cause = worded(error.problems[0].cause)
        named = _("{label}: {value}").format(label=record.file_name, value=cause)
        raise ValidationError({field_name: cause if isinstance(record, Upload) else named}) from None
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    record.sha256 = digest.hexdigest()


def _market_files(statement: Statement, kept: Sequence[MarketFile]) -> list[tuple[MarketFile, "File[Any]"]]:
    """Return the files of prices that are new to the upload, all checked before any reaches the disk."""
    new, seen = [], {each.sha256 for each in kept}
    for file in statement.market:
        _describe(record := MarketFile(), file, "market")
        if record.sha256 not in seen:
            seen.add(record.sha256)
            new.append((record, file))
    if len(seen) > MOST_MARKET_FILES:
        raise ValidationError({"market": _("An upload takes at most %s files of prices.") % MOST_MARKET_FILES})
    return new


def _attach(upload: Upload, market: Sequence[tuple[MarketFile, "File[Any]"]]) -> None:
    for record, file in market:
        record.upload = upload
        record.file.save("original", file)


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
    if statement.conventions.defaults and not kind.takes_defaults:
        raise ValidationError({"defaults": _("This table takes no default values.")})
    if statement.market and not kind.takes_market:
        raise ValidationError({"market": _("This table takes no file of prices.")})
    if statement.skip_unusable and not kind.sets_rows_aside:
        raise ValidationError({"skip_unusable": _("This table is applied whole, or not at all.")})
    given = {
        subject: {key: text for key, text in texts.items() if text} for subject, texts in statement.answers.items()
    }
    upload.answers = {subject: texts for subject, texts in given.items() if texts}
    upload.skip_unusable = statement.skip_unusable
    upload.participant, upload.date, upload.nil = participant, statement.date, statement.nil
    upload.conventions = asdict(statement.conventions)
    upload.language = get_language() or "en"
    upload.state = Upload.State.CHECKING


def _locked(upload: Upload, user: User, *states: str) -> Upload:
    with scope(upload.participant_id):
        upload = Upload.scoped.select_for_update().get(pk=upload.pk)
    if not may_send(user, upload.table_kind):
        raise PermissionDenied
    if upload.state not in states:
        raise _wrong_state(upload)
    return upload


def _wrong_state(upload: Upload) -> WrongState:
    return WrongState(_("This cannot be done now. The upload's state is: %s.") % upload.get_state_display())


def _decide(upload: Upload, state: str, user: User | None) -> None:
    upload.state, upload.decided_by, upload.decided_at = state, user, timezone.now()
    upload.decided_as = rights_of(user)


def _queue(upload: Upload) -> Upload:
    upload.queued_at, upload.restarts, upload.finished_at = timezone.now(), 0, None
    upload.save()
    enqueue(process_upload, upload.pk)
    return upload


def _plain_name(name: str | None) -> str:
    last_part = re.split(r"[/\\]", name or "")[-1]
    return "".join(filter(str.isprintable, last_part))[-255:] or "table"
