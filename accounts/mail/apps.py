from datetime import timedelta

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class MailConfig(AppConfig):
    name = "accounts.mail"
    verbose_name = _("E-mail")
    schedule = {"accounts.mail.tasks.deliver": timedelta(minutes=5)}
