from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class PretradeConfig(AppConfig):
    name = "margin.limits.pretrade"
    verbose_name = _("Before a trade")
