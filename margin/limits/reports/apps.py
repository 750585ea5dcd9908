from datetime import timedelta

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ReportsConfig(AppConfig):
    name = "margin.limits.reports"
    verbose_name = _("Position reports")
    schedule = {"margin.limits.reports.tasks.keep_reports": timedelta(minutes=15)}
