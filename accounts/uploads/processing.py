"""The worker's side: a preview, or the whole file in one transaction."""

import logging
from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial
from typing import Any

from django.conf import settings
from django.db import IntegrityError, OperationalError, transaction
from django.utils import timezone, translation

from accounts.models import Participant
from accounts.positions.snapshots import lock
from accounts.scoping import across_firms, scope
from accounts.uploads import mappings, progress
from accounts.uploads.models import SetAside, Upload, UploadProblem
from accounts.uploads.reports import report_of
from tabular.conventions import Conventions
from tabular.headers import BadHeader
from tabular.kinds.load import Load
from tabular.problems import BadFile, Problem
from tabular.web.actions import Action, report
from tabular.wording import Message

logger = logging.getLogger(__name__)

ATTEMPTS = 3
SILENCE = settings.PATIENCE
MOST_RESTARTS = 12
LONGEST_QUEUE = timedelta(hours=1)


def process(upload_id: int) -> None:
    """Do what the upload is waiting for, if anything. It may be called twice at once."""
    upload = Upload.unscoped.get(pk=upload_id)
    if upload.is_working:
        with progress.signs_of_life(upload):
            _process(upload)


def _process(upload: Upload) -> None:
    if upload.state == Upload.State.CHECKING:
        _attempt(upload)
    elif upload.state == Upload.State.APPLYING:
        # A participant's files are applied in the order of their confirmation, whichever worker comes first.
        with scope(upload.participant_id):
            waiting = Upload.scoped.filter(state=upload.state)
        for each in waiting.filter(decided_at__lte=upload.decided_at).order_by("decided_at", "pk"):
            _attempt(each)


@across_firms()
def stalled(now: datetime) -> list[int]:
    """The uploads that a dead worker or an absent broker left waiting. One that never ends is marked as failed."""
    silent = []
    for upload in Upload.scoped.filter(state__in=Upload.WORKING, queued_at__lt=now - SILENCE).order_by("pk"):
        if progress.last_sign_of_life(upload) >= now - SILENCE:
            continue
        with transaction.atomic():
            if not _still_waiting(upload, skip_locked=True):
                continue
            # An upload that no worker has begun may only be at the end of a long queue.
            is_queued = not progress.was_begun(upload) and now - (upload.decided_at or upload.sent_at) < LONGEST_QUEUE
            if upload.restarts >= MOST_RESTARTS and not is_queued:
                _fail(upload)
            else:
                Upload.scoped.filter(pk=upload.pk).update(queued_at=now, restarts=upload.restarts + 1)
                silent.append(upload.pk)
    return silent


def _attempt(upload: Upload) -> None:
    work = _preview if upload.state == Upload.State.CHECKING else _apply
    for attempts_left in reversed(range(ATTEMPTS)):
        try:
            with translation.override(upload.language), _scope_of(upload):
                work(upload)
            break
        except Exception as error:
            # Two files that list the same new series at once: the second finds it there on its next attempt.
            if not (attempts_left and isinstance(error, IntegrityError | OperationalError)):
                logger.exception("Upload %s failed.", upload.pk)
                _fail(upload)
                break
    progress.clear(upload)


def _scope_of(upload: Upload) -> AbstractContextManager[None]:
    """Only the desk's staff can send a file for no one participant. Its rows may name any."""
    return scope(upload.participant_id) if upload.participant_id else across_firms()


def _still_waiting(upload: Upload, *, skip_locked: bool = False) -> bool:
    rows = Upload.scoped.select_for_update(skip_locked=skip_locked)
    return rows.filter(pk=upload.pk, state=upload.state).exists()


def _preview(upload: Upload) -> None:
    if upload.table_kind.honours_preview:
        load = _load(upload, preview=True)
    else:
        with transaction.atomic():
            load = _load(upload, preview=True)
            transaction.set_rollback(True)
    with transaction.atomic():
        if _still_waiting(upload):
            _finish(upload, load, Upload.State.READY)


@transaction.atomic
def _apply(upload: Upload) -> None:
    if not _still_waiting(upload):
        return
    if upload.table_kind.per_participant:
        for participant_id in Participant.scoped.order_by("pk").values_list("pk", flat=True):
            lock(participant_id)
    with transaction.atomic():
        load = _load(upload, preview=False)
        transaction.set_rollback(bool(load.problems))
    _finish(upload, load, Upload.State.APPLIED)
    if load.changes_anything and not load.problems:
        report(Action.UPLOADED, load.user, upload, note=upload.kind)


def _load(upload: Upload, *, preview: bool) -> Load:
    progress.record(upload, 0)
    load = Load(
        upload.path,
        replace(Conventions.from_options(upload.conventions), mapping=mappings.mapping_for(upload)),
        user=upload.actor,
        participant=upload.participant,
        date=upload.date,
        nil=upload.nil,
        preview=preview,
        reason=f"upload {upload.pk}",
        progress=partial(progress.record, upload),
        for_a_firm=upload.sent_by_firm,
        answers=upload.answers,
        market_files=[(each.file_name, each.path) for each in upload.market_files.all()],
        skip_unusable=upload.skip_unusable,
    )
    try:
        upload.table_kind.load(load)
    except BadFile as error:
        load.problems.extend(error.problems)
        load.header = error.header if isinstance(error, BadHeader) else load.header
    if not (load.row_count or load.counts or load.problems or load.set_aside):
        load.refuse(None, None, Message("The table has headers and no rows."))
    return load


def _finish(upload: Upload, load: Load, success: str) -> None:
    state: str = Upload.State.REFUSED
    if not load.problems:
        state = success if load.changes_anything else Upload.State.UNCHANGED
    if state in (Upload.State.APPLIED, Upload.State.UNCHANGED):
        mappings.remember(upload)
    _store(UploadProblem, upload, load.problems)
    _store(SetAside, upload, load.set_aside)
    found = report_of(load, upload.report)
    # While the file can be read again, a day that it gave itself must not pass for the sender's word.
    is_final = not Upload(state=state, report=found).is_open
    Upload.scoped.filter(pk=upload.pk).update(
        state=state,
        finished_at=timezone.now(),
        row_count=load.row_count,
        problem_count=len(load.problems),
        set_aside_count=len(load.set_aside),
        date=load.date if is_final else upload.date,
        report=found,
    )


def _store(model: type[UploadProblem | SetAside], upload: Upload, problems: Sequence[Problem]) -> None:
    rows: Any = model._default_manager
    rows.filter(upload=upload).delete()
    rows.bulk_create(
        (
            model(upload=upload, row=problem.row, column=problem.column or "", cause=problem.cause.to_json())
            for problem in sorted(problems, key=lambda problem: problem.row or 0)
        ),
        batch_size=2000,
    )


def _fail(upload: Upload) -> None:
    with scope(upload.participant_id):
        waiting = Upload.scoped.filter(pk=upload.pk, state=upload.state)
    # The questions stay, so that an answer can still be changed.
    kept = {"questions": asked} if (asked := upload.report.get("questions")) else {}
    waiting.update(state=Upload.State.FAILED, finished_at=timezone.now(), report=kept)
