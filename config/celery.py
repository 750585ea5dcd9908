"""The Celery app: `celery -A config worker` and `celery -A config beat`."""

import os
from datetime import timedelta
from typing import Any

from celery import Celery
from celery.signals import setup_logging
from kombu.transport import TRANSPORT_ALIASES

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
TRANSPORT_ALIASES.update(redis="config.broker:Transport", rediss="config.broker:Transport")

_SHELF_LIFE = timedelta(minutes=10)

app = Celery("margindesk")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()


@setup_logging.connect
def keep_the_desks_logging(**_: Any) -> None:
    """Stop Celery from replacing `LOG_LEVEL` with its own level, which it does unless this signal has a receiver."""


@app.on_after_finalize.connect
def schedule_periodic_tasks(**_: Any) -> None:
    """Schedule the tasks that each app lists, by name, in `AppConfig.schedule`."""
    from django.apps import apps

    for config in apps.get_app_configs():
        for task, schedule in getattr(config, "schedule", {}).items():
            # Or workers that come back after a night would first do every sweep that they missed.
            is_frequent = isinstance(schedule, timedelta) and schedule < _SHELF_LIFE
            options = {"expires": _SHELF_LIFE.total_seconds()} if is_frequent else {}
            app.conf.beat_schedule[task] = {"task": task, "schedule": schedule, "options": options}
