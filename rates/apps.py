from importlib import import_module

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class RatesConfig(AppConfig):
    name = "rates"
    verbose_name = _("Market")

    def ready(self) -> None:
        import_module("rates.receivers")
