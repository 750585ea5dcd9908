from datetime import timedelta

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class OwnMarketConfig(AppConfig):
    name = "accounts.own_market"
    verbose_name = _("Firms' own records")
    schedule = {"accounts.own_market.tasks.sweep_twins": timedelta(minutes=5)}
