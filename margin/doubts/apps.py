from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class DoubtsConfig(AppConfig):
    name = "margin.doubts"
    verbose_name = _("Doubted inputs")
