from importlib import import_module

from django.apps import AppConfig


class ProjectConfig(AppConfig):
    name = "config"

    def ready(self) -> None:
        # Celery is imported here and not in `__init__`, so that the commands that need no database start without it.
        import_module("config.celery")
