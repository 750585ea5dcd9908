from django.apps import AppConfig

from tabular import lookups  # noqa: F401 (registers them)
from tabular.web.discovery import app_modules


class WebConfig(AppConfig):
    name = "tabular.web"
    label = "web"

    def ready(self) -> None:
        """Import each app's `receivers.py`, which connects its signal receivers."""
        list(app_modules("receivers"))
