"""The Celery tasks of a run: `start` plans it, `compute` does one chunk, and `finish` publishes it."""

from datetime import date, timedelta

from celery import shared_task
from django.db.models import Q
from django.utils import timezone

from accounts.jobs import enqueue
from accounts.scoping import across_firms
from margin.runs import chunks, planning, publishing
from margin.runs.models import Run, RunRequest
from rates.calendar.service import desk_calendar

PATIENCE = timedelta(minutes=2)


@shared_task
def start(day: str) -> None:
    if run := planning.start_run(date.fromisoformat(day)):
        _send_remaining_work(run)


@shared_task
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
    today = timezone.localdate()
    if desk_calendar().is_open(today):
        RunRequest.unscoped.get_or_create(date=today, cause=RunRequest.Cause.EVENING)
        enqueue(start, today.isoformat())


@shared_task
@across_firms()
def sweep() -> None:
    """Resend the work of runs that a dead worker or an absent broker left stalled, and start the waiting requests."""
    lately = timezone.now() - PATIENCE
    stalled = Run.scoped.filter(status=Run.Status.RUNNING, started_at__lt=lately)
    for run in stalled.exclude(Q(swept_at__gt=lately) | Q(chunks__done_at__gt=lately)):
        Run.scoped.filter(pk=run.pk).update(swept_at=timezone.now())
        _send_remaining_work(run)
    for day in planning.waiting_requests().order_by("date").values_list("date", flat=True).distinct():
        enqueue(start, day.isoformat())


def _send_remaining_work(run: Run) -> None:
    remaining = list(run.chunks.filter(done_at=None).order_by("pk").values_list("pk", flat=True))
    for chunk_id in remaining:
        enqueue(compute, chunk_id)
    if not remaining:
        enqueue(finish, run.pk)
