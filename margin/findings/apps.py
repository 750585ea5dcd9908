from datetime import timedelta

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class FindingsConfig(AppConfig):
    name = "margin.findings"
    verbose_name = _("Findings")
    schedule = {"margin.findings.tasks.announce": timedelta(minutes=5)}
