"""The state of the machinery, for Prometheus. It is read at each scrape, so every web process gives the same."""

from collections.abc import Iterator
from datetime import datetime

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import PermissionDenied
from django.db.models import Max
from django.http import HttpRequest, HttpResponse, HttpResponseNotAllowed
from django.utils import timezone
from django.utils.crypto import constant_time_compare
from prometheus_client import generate_latest
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.exposition import CONTENT_TYPE_PLAIN_0_0_4
from prometheus_client.registry import Collector

from accounts.mail.models import Mail
from margin.operations.stalled import stalled_work
from margin.operations.status import in_process, last_heartbeat, queue_length
from margin.runs.models import Run, RunRequest


class DeskCollector(Collector):
    def collect(self) -> Iterator[GaugeMetricFamily]:
        if not in_process():
            length = queue_length()
            yield _gauge("broker_up", "1 if Redis answers.", int(length is not None))
            yield _gauge("queue_length", "Tasks that wait for a worker.", length)
        ended = Run.unscoped.filter(status=Run.Status.DONE).aggregate(at=Max("finished_at"))["at"]
        yield _gauge("latest_run_age_seconds", "Time since a run was last published.", _age(ended))
        yield _gauge("heartbeat_age_seconds", "Time since a scheduled task last ran.", _age(last_heartbeat()))
        yield _gauge("waiting_requests", "Changes that wait for a run.", RunRequest.unscoped.filter(run=None).count())
        yield _gauge("unsent_mails", "E-mails in the outbox.", Mail.unscoped.filter(sent_at=None).count())
        stalled = GaugeMetricFamily("margindesk_stalled_work", "Work that makes no progress.", labels=["kind"])
        for kind, count in stalled_work().items():
            stalled.add_metric([kind], count)
        yield stalled


def _gauge(name: str, meaning: str, value: float | None) -> GaugeMetricFamily:
    """Return a gauge. One whose value is unknown has no sample, since zero would pass for good news."""
    return GaugeMetricFamily(f"margindesk_{name}", meaning, value)


def _age(moment: datetime | None) -> float | None:
    return None if moment is None else (timezone.now() - moment).total_seconds()


@login_not_required
def metrics(request: HttpRequest) -> HttpResponse:
    """Answer a scraper that has the metrics token, or a person who may see the Operations page."""
    scheme, _space, secret = request.headers.get("Authorization", "").partition(" ")
    token = settings.METRICS_TOKEN
    if not (token and scheme.lower() == "bearer" and constant_time_compare(secret.strip(), token)):
        if not request.user.is_authenticated:
            return HttpResponse(status=401, headers={"WWW-Authenticate": "Bearer"})
        if not request.user.has_perm("runs.view_run"):
            raise PermissionDenied
    if request.method not in ("GET", "HEAD"):
        return HttpResponseNotAllowed(["GET", "HEAD"])
    return HttpResponse(generate_latest(DeskCollector()), content_type=CONTENT_TYPE_PLAIN_0_0_4)
