"""The Celery tasks of a run: `start` plans it, `compute` does one chunk, and `finish` publishes it."""

from datetime import date

from celery import shared_task
from django.conf import settings
from django.utils import timezone

from accounts.jobs import enqueue
from accounts.scoping import across_firms
from margin.runs import chunks, evenings, planning, publishing, stalls
from margin.runs.models import Run, RunRequest

PATIENCE = settings.PATIENCE


@shared_task
def start(day: str) -> None:
    if run := planning.start_run(date.fromisoformat(day)):
        _send_remaining_work(run)


@shared_task(time_limit=settings.CHUNK_SECONDS)
def compute(chunk_id: int) -> None:
    if run_id := chunks.compute_chunk(chunk_id):
        enqueue(finish, run_id)


@shared_task
def finish(run_id: int) -> None:
    """Publish the run if all its chunks are done, then start the day's next run if requests are waiting."""
    if run := publishing.publish_if_ready(run_id):
        enqueue(start, run.date.isoformat())


@shared_task
def run_the_evening() -> None:
    """Request the evening run of each day that is owed one: today's from 18:30, and any that was missed."""
    for day in evenings.due_evenings(timezone.now()):
        RunRequest.unscoped.get_or_create(date=day, cause=RunRequest.Cause.EVENING)
        enqueue(start, day.isoformat())


@shared_task
@across_firms()
def sweep() -> None:
    """Resend the work of runs that a lost worker or an absent broker left stalled, and start the waiting requests."""
    lately = timezone.now() - PATIENCE
    for run_id in stalls.idle_runs(lately).exclude(swept_at__gt=lately).values_list("pk", flat=True):
        if run := stalls.set_aside(run_id):
            _send_remaining_work(run)
    for day in planning.waiting_requests().order_by("date").values_list("date", flat=True).distinct():
        enqueue(start, day.isoformat())


def _send_remaining_work(run: Run) -> None:
    remaining = list(run.chunks.filter(done_at=None).order_by("pk").values_list("pk", flat=True))
    for chunk_id in remaining:
        enqueue(compute, chunk_id)
    if not remaining:
        enqueue(finish, run.pk)
