"""The state of the machinery, as found now."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from celery import current_app
from django.conf import settings
from django.utils import timezone
from kombu.exceptions import OperationalError
from redis import Redis, RedisError

from accounts.mail.models import Mail
from margin.operations.models import Heartbeat
from margin.runs.models import RunRequest

SILENCE = timedelta(minutes=10)


@dataclass(frozen=True)
class Status:
    in_process: bool  # there is no broker: jobs run in the web server, and nothing is scheduled
    queue_length: int | None  # None if the broker does not answer
    workers: list[str]
    last_heartbeat: datetime | None
    schedule_is_silent: bool
    waiting_requests: int
    unsent_mails: int


def in_process() -> bool:
    return bool(settings.CELERY_TASK_ALWAYS_EAGER)


def queue_length() -> int | None:
    seconds = settings.NETWORK_SECONDS
    try:
        with Redis.from_url(
            settings.CELERY_BROKER_URL, socket_connect_timeout=seconds, socket_timeout=seconds, retry=None
        ) as redis:
            length = redis.llen(settings.CELERY_TASK_DEFAULT_QUEUE)
    except RedisError:
        return None
    return length if isinstance(length, int) else None


def _workers() -> list[str]:
    try:
        answers = current_app.control.ping(timeout=1) or []
    except (OperationalError, RedisError):
        return []
    return sorted(name for answer in answers for name in answer)


def last_heartbeat() -> datetime | None:
    return Heartbeat.objects.values_list("at", flat=True).first()


def is_silent(heartbeat: datetime | None) -> bool:
    return not in_process() and (heartbeat is None or timezone.now() - heartbeat > SILENCE)


def current_status() -> Status:
    length = None if in_process() else queue_length()
    heartbeat = last_heartbeat()
    return Status(
        in_process=in_process(),
        queue_length=length,
        workers=[] if length is None else _workers(),
        last_heartbeat=heartbeat,
        schedule_is_silent=is_silent(heartbeat),
        waiting_requests=RunRequest.unscoped.filter(run=None).count(),
        unsent_mails=Mail.unscoped.filter(sent_at=None).count(),
    )
