import logging
from typing import Any

from celery import current_app
from django.core.management import CommandError
from django.utils import timezone

from tabular.terminal.desk import DeskCommand

logger = logging.getLogger(__name__)


class Command(DeskCommand):
    help = "Do the scheduled work of this hour. On a desk without Redis, have cron call it at half past each hour."

    def handle(self, *args: Any, **options: Any) -> None:
        current_app.loader.import_default_modules()
        current_app.finalize()
        hour = timezone.localtime().hour
        failed = []
        for name, entry in current_app.conf.beat_schedule.items():
            # A schedule that is an interval has no hours: it is always due.
            if hour not in getattr(entry["schedule"], "hour", [hour]):
                continue
            try:
                current_app.tasks[entry["task"]]()
            except Exception:
                logger.exception("%s failed.", name)
                failed.append(name)
        if failed:
            raise CommandError(f"These tasks failed: {', '.join(failed)}.")
