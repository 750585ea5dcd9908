from datetime import timedelta

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class OperationsConfig(AppConfig):
    name = "margin.operations"
    verbose_name = _("Operations")
    schedule = {"margin.operations.tasks.beat": timedelta(minutes=1)}
