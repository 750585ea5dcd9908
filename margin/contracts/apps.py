from datetime import timedelta

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ContractsConfig(AppConfig):
    name = "margin.contracts"
    verbose_name = _("Contract rules")
    schedule = {"margin.contracts.tasks.check": timedelta(minutes=15)}
