from celery import shared_task
from django.conf import settings
from django.db import transaction
from django.utils import timezone

from accounts.jobs import enqueue
from margin.studies import work
from margin.studies.models import Part, Study

PATIENCE = settings.PATIENCE


@shared_task
def send_remaining_work(study_id: int) -> None:
    parts = Part.unscoped.filter(study=study_id, outcome__isnull=True).order_by("pk")
    remaining = list(parts.values_list("pk", flat=True))
    for part_id in remaining:
        enqueue(compute, part_id)
    if not remaining:
        work.finish_if_ready(study_id)


@shared_task
def compute(part_id: int) -> None:
    if study_id := work.compute_part(part_id):
        work.finish_if_ready(study_id)


@shared_task
@transaction.atomic
def sweep() -> None:
    """Restart what a dead worker or an absent broker left waiting."""
    stalled = Study.unscoped.filter(status=Study.Status.RUNNING, progressed_at__lt=timezone.now() - PATIENCE)
    # A locked study is being finished. To wait for it would cost a worker at each sweep.
    for study_id in list(stalled.select_for_update(skip_locked=True, no_key=True).values_list("pk", flat=True)):
        stalled.filter(pk=study_id).update(progressed_at=timezone.now())
        enqueue(send_remaining_work, study_id)
