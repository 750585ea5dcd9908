from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ReportedConfig(AppConfig):
    name = "accounts.reported"
    verbose_name = _("Firms' own figures")
