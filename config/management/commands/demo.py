"""The `demo` command."""

import json
import shutil
from argparse import ArgumentParser
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.core.management import CommandError, call_command
from django.core.servers.basehttp import ThreadedWSGIServer, WSGIRequestHandler
from django.core.wsgi import get_wsgi_application

from accounts.models import User
from config.reference import load_reference_tables
from margin.demo.build import build_demo
from margin.demo.schema import create_tables
from tabular.memory import collector_paused
from tabular.terminal.desk import DeskCommand


class Command(DeskCommand):
    help = "Serve a desk of fictitious firms on this machine, with a sign-in for each role."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000, help="on 127.0.0.1 (default: %(default)s)")
        parser.add_argument(
            "--reset", action="store_true", help="discard what was done in the demo, and build it again"
        )

    def handle(self, *args: Any, port: int, reset: bool, **options: Any) -> None:
        if settings.SETTINGS_MODULE != "config.demo_settings":
            raise CommandError("Start the demo with `margindesk demo`, which keeps it apart from a real desk.")
        try:
            server = ThreadedWSGIServer(("127.0.0.1", port), WSGIRequestHandler)
        except (OSError, OverflowError) as error:
            raise CommandError(f"Cannot use port {port} ({error}). Choose another with --port.", returncode=2) from None
        settings.SITE_URL = f"http://127.0.0.1:{server.server_port}"

        with server, suppress(KeyboardInterrupt):
            passwords = self._prepare(reset)
            server.set_app(get_wsgi_application())
            self._greet(passwords)
            server.serve_forever()

    def _prepare(self, reset: bool) -> dict[str, str]:
        # Written last, so that a build that was interrupted starts again.
        sign_ins = settings.HOME / "sign-ins.json"
        if sign_ins.exists() and not reset:
            call_command("setup", verbosity=0)
            return dict(json.loads(sign_ins.read_text()))

        self.stdout.write("Building the demo…")
        self.stdout.flush()
        for stale in (sign_ins, *settings.HOME.glob("desk.sqlite3*")):
            stale.unlink(missing_ok=True)
        for folder in ("files", "mail"):
            shutil.rmtree(settings.HOME / folder, ignore_errors=True)
        with self.progress.stage("Working"), collector_paused():
            create_tables()
            load_reference_tables()
            passwords = build_demo()
        sign_ins.write_text(json.dumps(passwords))
        return passwords

    def _greet(self, passwords: dict[str, str]) -> None:
        self.stdout.write(f"\nMargin Desk is at {settings.SITE_URL}/ (every firm and person in it is fictitious).\n\n")
        self.stdout.write(f"  {'User':15}{'Password':18}Role")
        for user in User.objects.filter(username__in=passwords).order_by("pk"):
            role = user.get_role_display() or "Administrator"
            firm = f", {user.participant}" if user.participant else ""
            self.stdout.write(f"  {user.username:15}{passwords[user.username]:18}{role}{firm}")
        self.stdout.write(f"\nE-mails are written to {settings.HOME / 'mail'}. Press Ctrl-C to stop.")
        self.stdout.flush()
