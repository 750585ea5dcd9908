from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class RulebooksConfig(AppConfig):
    name = "margin.rulebooks"
    verbose_name = _("Rules in force")
