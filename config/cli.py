"""The `margindesk` command."""

import os
import sys
from importlib import import_module

# These need no database, so they start without Django. Each module has `main(arguments) -> int`.
STANDALONE = {
    "calculate": "margin.portfolio.calculate",
    "limits": "margin.limits.command",
    "volatility": "rates.volatility.command",
}


def main() -> int:
    name = sys.argv[1] if len(sys.argv) > 1 else "--help"
    if name in STANDALONE:
        status: int = import_module(STANDALONE[name]).main(sys.argv[2:])
        return status

    from django.core.management import execute_from_command_line

    if name == "demo":
        os.environ["DJANGO_SETTINGS_MODULE"] = "config.demo_settings"
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    execute_from_command_line(sys.argv)
    return 0
