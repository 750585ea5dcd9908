"""Keeping the firms whose chunks are stuck from holding back the others."""

from copy import copy
from datetime import datetime

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from accounts.scoping import across_firms
from margin.runs.models import Run
from margin.runs.publishing import publish_if_ready
from tabular.locks import limit_pauses


def idle_runs(since: datetime) -> QuerySet[Run]:
    """Return the runs under way that have finished no chunk since then."""
    return Run.unscoped.filter(status=Run.Status.RUNNING, started_at__lt=since).exclude(chunks__done_at__gt=since)


@transaction.atomic
@across_firms()
def set_aside(run_id: int) -> Run | None:
    """Publish the firms that a stalled run has finished, and let the day's next run start without the others.

    Returns None if the run has ended or is being published.
    """
    limit_pauses(settings.CHUNK_SECONDS)
    running = Run.scoped.filter(pk=run_id, status=Run.Status.RUNNING)
    run = running.select_for_update(no_key=True, skip_locked=True).first()
    if run is None:
        return None
    run.swept_at = timezone.now()
    if late := set(run.chunks.filter(done_at=None).values_list("participant", flat=True)):
        run.is_set_aside = True
        if ready := set(run.participants.values_list("pk", flat=True)) - late:
            _publish_apart(run, ready)
    run.save(update_fields=["swept_at", "is_set_aside"])
    return run


@transaction.atomic
def _publish_apart(run: Run, firms: set[int]) -> None:
    """Move these firms to a run of their own, and publish it. If that fails, they stay where they were."""
    apart = copy(run)
    apart.pk, apart._state.adding = None, True
    apart.save()
    Run.scoped.filter(pk=apart.pk).update(started_at=run.started_at)
    apart.participants.set(firms)
    run.participants.remove(*firms)
    for rows in (run.chunks, run.account_results, run.bundles, run.requests):
        rows.filter(participant__in=firms).update(run=apart)
    ended = publish_if_ready(apart.pk)
    transaction.set_rollback(ended is None or ended.status != Run.Status.DONE)
