from importlib import import_module

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class CrossesConfig(AppConfig):
    name = "margin.crosses"
    verbose_name = _("Crosses")

    def ready(self) -> None:
        import_module("margin.crosses.receivers")
