from importlib import import_module

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class RulebooksConfig(AppConfig):
    name = "margin.rulebooks"
    verbose_name = _("Rules in force")

    def ready(self) -> None:
        import_module("margin.rulebooks.receivers")
