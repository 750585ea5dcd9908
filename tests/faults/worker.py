"""Loaded by the tests' worker: small chunks, and faults switched on by files in its home."""

import os
import time
from datetime import datetime

from django.conf import settings

from accounts.uploads import processing
from margin.runs import evenings, methods, planning

planning.ACCOUNTS_A_CHUNK = 2
_calculate, _finish, _due_evenings = methods.calculate, processing._finish, evenings.due_evenings


def wait_while(fault):
    while (settings.HOME / fault).exists():
        (settings.HOME / f"held-{os.getpid()}").touch()
        time.sleep(0.05)


def calculate(accounts, *arguments, **options):
    """Account A3 is in the second chunk of three."""
    if any(account.name == "A3" for account in accounts):
        if (settings.HOME / "raise").exists():
            raise RuntimeError("This task always fails.")
        if (settings.HOME / "die").exists():
            os._exit(1)
        wait_while("hold")
    return _calculate(accounts, *arguments, **options)


def finish(*arguments):
    wait_while("hold-upload")
    _finish(*arguments)


def due_evenings(now):
    """The time is what the file `clock` says. Without that file, no evening comes."""
    clock = settings.HOME / "clock"
    if not clock.exists():
        return []
    moment = datetime.fromisoformat(clock.read_text())
    due = _due_evenings(moment)
    (settings.HOME / f"seen-{moment:%d-%H%M}").touch()
    return due


methods.calculate, processing._finish, evenings.due_evenings = calculate, finish, due_evenings
