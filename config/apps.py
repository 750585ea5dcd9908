from importlib import import_module
from typing import Any

from django.apps import AppConfig
from django.conf import settings
from django.db import connections
from django.db.models.signals import pre_migrate


class ProjectConfig(AppConfig):
    name = "config"

    def ready(self) -> None:
        # Celery is imported here and not in `__init__`, so that the commands that need no database start without it.
        import_module("config.celery")
        pre_migrate.connect(_lift_the_limit_on_queries)


def _lift_the_limit_on_queries(using: str, plan: list[Any] | None = None, **_: Any) -> None:
    """Let a migration take as long as a large table needs."""
    if plan and connections[using].vendor == "postgresql" and not settings.PGBOUNCER:
        with connections[using].cursor() as cursor:
            cursor.execute("SET statement_timeout = 0")
