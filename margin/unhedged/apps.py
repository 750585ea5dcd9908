from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class UnhedgedConfig(AppConfig):
    name = "margin.unhedged"
    verbose_name = _("Unhedged currency")
