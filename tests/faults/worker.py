"""Loaded by the tests' worker: small chunks, an impatient sweep, and faults switched on by files in its home."""

import os
import time
from datetime import timedelta

from django.conf import settings

from accounts.uploads import processing
from margin.runs import methods, planning, tasks

planning.ACCOUNTS_A_CHUNK = 2
tasks.PATIENCE = timedelta(0)
processing.SILENCE = timedelta(seconds=2)
_calculate = methods.calculate


def calculate(accounts, *arguments, **options):
    """Account A3 is in the second chunk of three."""
    if any(account.name == "A3" for account in accounts):
        if (settings.HOME / "raise").exists():
            raise RuntimeError("This task always fails.")
        if (settings.HOME / "die").exists():
            os._exit(1)
        while (settings.HOME / "hold").exists():
            (settings.HOME / f"held-{os.getpid()}").touch()
            time.sleep(0.05)
    return _calculate(accounts, *arguments, **options)


methods.calculate = calculate
