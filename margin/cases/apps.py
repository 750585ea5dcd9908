from datetime import timedelta

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class CasesConfig(AppConfig):
    name = "margin.cases"
    verbose_name = _("Cases")
    schedule = {"margin.cases.tasks.follow_up": timedelta(minutes=15)}
