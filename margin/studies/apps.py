from django.apps import AppConfig
from django.conf import settings
from django.utils.translation import gettext_lazy as _


class StudiesConfig(AppConfig):
    name = "margin.studies"
    verbose_name = _("Studies")
    schedule = {"margin.studies.tasks.sweep": settings.SWEEP_EVERY}
