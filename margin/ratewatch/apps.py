from celery.schedules import crontab
from django.apps import AppConfig
from django.conf import settings
from django.utils.translation import gettext_lazy as _


class RateWatchConfig(AppConfig):
    name = "margin.ratewatch"
    verbose_name = _("Rate watch")
    schedule = {
        "margin.ratewatch.tasks.sweep": settings.SLOW_SWEEP_EVERY,
        "margin.ratewatch.tasks.watch_groups": crontab(minute=5),
        # The Bank publishes by 16:30. The later tries take up a delay or a failure.
        "margin.ratewatch.tasks.fetch": crontab(minute=45, hour="8,16-18"),
    }
