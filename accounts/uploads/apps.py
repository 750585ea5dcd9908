from django.apps import AppConfig
from django.conf import settings
from django.utils.translation import gettext_lazy as _


class UploadsConfig(AppConfig):
    name = "accounts.uploads"
    verbose_name = _("Uploads")
    schedule = {"accounts.uploads.tasks.sweep_uploads": settings.SWEEP_EVERY}
