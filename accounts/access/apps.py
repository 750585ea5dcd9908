from importlib import import_module

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class AccessConfig(AppConfig):
    name = "accounts.access"
    verbose_name = _("Access")

    def ready(self) -> None:
        import_module("accounts.access.receivers")
