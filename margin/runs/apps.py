from datetime import timedelta

from celery.schedules import crontab
from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class RunsConfig(AppConfig):
    name = "margin.runs"
    verbose_name = _("Runs and results")
    schedule = {
        # Fired each hour, so that the day is still run if the scheduler or the broker was down at half past six. The
        # repeats share one request.
        "margin.runs.tasks.run_the_evening": crontab(minute=30, hour="18-23"),
        "margin.runs.tasks.sweep": timedelta(minutes=1),
    }
