from importlib import import_module

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class PositionsConfig(AppConfig):
    name = "accounts.positions"
    verbose_name = _("Positions")

    def ready(self) -> None:
        import_module("accounts.positions.receivers")
