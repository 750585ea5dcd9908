from datetime import timedelta
from importlib import import_module

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ContractsConfig(AppConfig):
    name = "margin.contracts"
    verbose_name = _("Contract rules")
    schedule = {"margin.contracts.tasks.check": timedelta(minutes=15)}

    def ready(self) -> None:
        import_module("margin.contracts.receivers")
