from django.apps import AppConfig
from django.conf import settings
from django.utils.translation import gettext_lazy as _


class FindingsConfig(AppConfig):
    name = "margin.findings"
    verbose_name = _("Findings")
    schedule = {"margin.findings.tasks.announce": settings.SLOW_SWEEP_EVERY}
