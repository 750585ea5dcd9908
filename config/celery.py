"""The Celery app: `celery -A config worker` and `celery -A config beat`."""

import os
from typing import Any

from celery import Celery
from celery.signals import setup_logging
from kombu.transport import TRANSPORT_ALIASES

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
TRANSPORT_ALIASES.update(redis="config.broker:Transport", rediss="config.broker:Transport")

app = Celery("margindesk")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()


@setup_logging.connect
def keep_the_desks_logging(**_: Any) -> None:
    """With no receiver, Celery would set its own level in place of `LOG_LEVEL`."""


@app.on_after_finalize.connect
def schedule_periodic_tasks(**_: Any) -> None:
    """Each app lists its own in `AppConfig.schedule`, by task name."""
    from django.apps import apps

    for config in apps.get_app_configs():
        for task, schedule in getattr(config, "schedule", {}).items():
            app.conf.beat_schedule[task] = {"task": task, "schedule": schedule}
