from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class CrossesConfig(AppConfig):
    name = "margin.crosses"
    verbose_name = _("Crosses")
