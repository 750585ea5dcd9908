"""Loading the tables that every desk starts with."""

from importlib import import_module
from importlib.util import find_spec

from django.conf import settings
from django.db import transaction


@transaction.atomic
def load_reference_tables() -> None:
    """Call `load()` in each app's `reference.py`, lowest layer first. What a desk has edited is left alone."""
    layers = ("tabular", "rates", "accounts", "margin")
    for app in sorted(settings.DESK_APPS, key=lambda name: layers.index(name.partition(".")[0])):
        if find_spec(f"{app}.reference"):
            import_module(f"{app}.reference").load()
