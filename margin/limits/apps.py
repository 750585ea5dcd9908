from datetime import timedelta

from django.apps import AppConfig
from django.conf import settings
from django.utils.translation import gettext_lazy as _


class LimitsConfig(AppConfig):
    name = "margin.limits"
    verbose_name = _("Position limits")
    schedule = {
        "margin.limits.tasks.sweep": settings.SLOW_SWEEP_EVERY,
        "margin.limits.tasks.announce_notices": timedelta(hours=1),
    }
