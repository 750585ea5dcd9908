from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class SecuritiesConfig(AppConfig):
    name = "rates.securities"
    verbose_name = _("Shares, indices and bonds")
