from datetime import timedelta

from django.apps import AppConfig
from django.conf import settings
from django.utils.translation import gettext_lazy as _


class HoldersConfig(AppConfig):
    name = "margin.limits.holders"
    verbose_name = _("Related holders")
    schedule = {
        "margin.limits.holders.tasks.compare_clients": settings.SLOW_SWEEP_EVERY,
        "margin.limits.holders.tasks.compare_every_client": timedelta(hours=6),
    }
