from datetime import timedelta

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class LimitsConfig(AppConfig):
    name = "margin.limits"
    verbose_name = _("Position limits")
    schedule = {
        "margin.limits.tasks.sweep": timedelta(minutes=1),
        "margin.limits.tasks.announce_notices": timedelta(hours=1),
    }
