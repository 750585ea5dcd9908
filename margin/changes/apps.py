from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ChangesConfig(AppConfig):
    name = "margin.changes"
    verbose_name = _("Why it changed")
