from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class HoldersConfig(AppConfig):
    name = "margin.limits.holders"
    verbose_name = _("Related holders")
