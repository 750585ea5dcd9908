"""The work that has made no progress for longer than a chunk may take."""

from datetime import datetime, timedelta

from django.conf import settings
from django.db.models import Q
from django.utils import timezone

from accounts.uploads import progress
from accounts.uploads.models import Upload
from margin.runs.models import Chunk, Run, RunRequest
from margin.runs.stalls import idle_runs


def stalled_work() -> dict[str, int]:
    """Count the stalled runs, requests and uploads. A request that waits for its day's run is not counted."""
    since = _since()
    active = Run.unscoped.filter(Q(status=Run.Status.RUNNING) | Q(finished_at__gt=since))
    requests = RunRequest.unscoped.filter(run=None, requested_at__lt=since).exclude(date__in=active.values("date"))
    uploads = Upload.unscoped.filter(state__in=Upload.WORKING, queued_at__lt=since)
    return {
        "run": idle_runs(since).count(),
        "request": requests.count(),
        "upload": sum(progress.last_sign_of_life(each) < since for each in uploads),
    }


def is_at_a_standstill() -> bool:
    """Tell whether some work is stalled while no run has advanced. A long queue that moves is no standstill."""
    since = _since()
    if not any(stalled_work().values()):
        return False
    return not (
        Chunk.unscoped.filter(done_at__gt=since).exists() or Run.unscoped.filter(finished_at__gt=since).exists()
    )


def _since() -> datetime:
    return timezone.now() - timedelta(seconds=settings.CHUNK_SECONDS)
