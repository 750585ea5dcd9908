"""What a worker does for a study. Every step may run twice, and the results show only when the last has ended."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import InterfaceError, OperationalError, transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from margin.rules.results import IncompleteError
from margin.studies.breaking import find_breaking_points
from margin.studies.comparison import add_up, compare
from margin.studies.models import Part, Study
from tabular.wording import Message

logger = logging.getLogger(__name__)

MOST_ATTEMPTS = 5


def compute_part(part_id: int) -> int | None:
    """Compute one part and return its study's id, or None if another delivery of the task has it or has done it."""
    waiting = Part.unscoped.filter(pk=part_id, outcome__isnull=True)
    # The attempt is counted in its own transaction, so that a part that kills its worker is given up in the end.
    with transaction.atomic():
        part = waiting.select_for_update(skip_locked=True).first()
        if part is None or not _running(part.study_id).exists():
            return None
        waiting.update(attempts=F("attempts") + 1)
    with _failing_visibly(part.study_id), transaction.atomic():
        if part.attempts >= MOST_ATTEMPTS:
            raise IncompleteError(Message("Every worker that took this study was lost."))
        if waiting.select_for_update().first():
            work = find_breaking_points if part.study.kind == Study.Kind.BREAKING_POINT else compare
            waiting.update(outcome=work(part))
    _running(part.study_id).update(progressed_at=timezone.now())
    return part.study_id


def finish_if_ready(study_id: int) -> None:
    with _failing_visibly(study_id), transaction.atomic():
        study = _running(study_id).select_for_update(no_key=True).first()
        if study is None or study.parts.filter(outcome__isnull=True).exists():
            return
        parts = list(study.parts.defer("accounts"))
        study.outcome = parts[0].outcome if study.kind == Study.Kind.BREAKING_POINT else add_up(study, parts)
        study.status, study.finished_at = Study.Status.DONE, timezone.now()
        study.save()
        study.parts.all().delete()


def _running(study_id: int) -> QuerySet[Study]:
    return Study.unscoped.filter(pk=study_id, status=Study.Status.RUNNING)


@contextmanager
def _failing_visibly(study_id: int) -> Iterator[None]:
    try:
        yield
    except (OperationalError, InterfaceError):
        raise  # The database is at fault, not the study: the sweep sends it again.
    except IncompleteError as error:
        _fail(study_id, error.cause)
    except Exception:
        logger.exception("Study %s failed.", study_id)
        _fail(study_id, Message("The desk failed to compute this study. Its administrator can see why in the log."))


def _fail(study_id: int, cause: Message) -> None:
    _running(study_id).update(status=Study.Status.FAILED, error=cause.to_json(), finished_at=timezone.now())
