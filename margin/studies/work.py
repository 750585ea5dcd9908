"""What a worker does for a study. Every step may run twice, and the results show only when the last has ended."""

import logging
from functools import partial

from django.db.models import QuerySet
from django.utils import timezone

from margin.rules.results import IncompleteError
from margin.runs.claims import WorkersLostError, all_or_nothing, claim
from margin.studies.breaking import find_breaking_points
from margin.studies.comparison import add_up, compare
from margin.studies.models import Part, Study
from tabular.wording import Message

logger = logging.getLogger(__name__)


def compute_part(part_id: int) -> int | None:
    """Compute one part and return its study's id, or None if another delivery of the task has it or has done it."""
    waiting = Part.unscoped.filter(pk=part_id, outcome__isnull=True, study__status=Study.Status.RUNNING)
    part = claim(waiting, _work, lambda part, error: _fail(part.study_id, error))
    if part is None:
        return None
    _running(part.study_id).update(progressed_at=timezone.now())
    return part.study_id


def _work(part: Part) -> None:
    work = find_breaking_points if part.study.kind == Study.Kind.BREAKING_POINT else compare
    part.outcome = work(part)
    part.save(update_fields=["outcome"])


def finish_if_ready(study_id: int) -> None:
    with all_or_nothing(partial(_fail, study_id)):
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


def _fail(study_id: int, error: Exception) -> None:
    if isinstance(error, IncompleteError):
        cause = error.cause
    elif isinstance(error, WorkersLostError):
        cause = Message("Every worker that took this study was lost.")
    else:
        logger.error("Study %s failed.", study_id, exc_info=error)
        cause = Message("The desk failed to compute this study. Its administrator can see why in the log.")
    _running(study_id).update(status=Study.Status.FAILED, error=cause.to_json(), finished_at=timezone.now())
