from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class GuaranteesConfig(AppConfig):
    name = "margin.guarantees"
    verbose_name = _("Account guarantees")
