from importlib import import_module

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class RateWatchConfig(AppConfig):
    name = "margin.ratewatch"
    verbose_name = _("Rate watch")
    schedule = {"margin.ratewatch.tasks.sweep": 60}

    def ready(self) -> None:
        import_module("margin.ratewatch.receivers")
