from typing import Any

from django.conf import settings
from django.core.management import CommandError, call_command

from config.celery import app
from margin.demo.build import DeskNotEmptyError, build_demo
from tabular.terminal.desk import DeskCommand


class Command(DeskCommand):
    help = "Fill an empty database with the demo, to try the desk on PostgreSQL and Redis. Never use it for real data."

    def handle(self, *args: Any, **options: Any) -> None:
        if not settings.IS_DEMO:
            raise CommandError(
                "Set MARGINDESK_DEMO=1 for this desk first: it marks its pages as fictitious.", returncode=2
            )
        call_command("setup", verbosity=0)
        app.conf.update(CELERY_TASK_ALWAYS_EAGER=True)
        try:
            passwords = build_demo()
        except DeskNotEmptyError:
            raise CommandError(
                "This desk has participants or users. The demo needs an empty one.", returncode=2
            ) from None
        for name, password in passwords.items():
            self.stdout.write(f"{name:15}{password}")
