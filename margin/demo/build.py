"""Filling an empty desk with the demo."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from importlib import import_module
from pkgutil import iter_modules
from typing import Any

from django.contrib.auth.hashers import PBKDF2PasswordHasher
from django.db import transaction

from accounts.models import Participant, Role, User
from accounts.signals import book_changed
from margin.demo import firms, parts
from margin.demo.desk import Demo
from margin.runs.doubts.snapshots import snapshots_unchanging
from margin.runs.requests import request_run
from rates.calendar.service import desk_calendar
from rates.signals import market_changed
from rates.sources.samples import ecb_history
from tabular.web.discovery import app_modules

BUSINESS_DAYS = 11  # enough for two weekly reports; each day adds a second to the first start


class DeskNotEmptyError(Exception):
    pass


def build_demo() -> dict[str, str]:
    """Fill an empty desk with the demo, and return each user's generated password. Jobs must run in process."""
    if Participant.unscoped.exists() or User.objects.exists():
        raise DeskNotEmptyError
    demo = Demo(_last_days())
    with _unannounced():
        with transaction.atomic():
            firms.add_participants(demo)
            passwords = _add_users(demo)
            _each_app("before_book", demo)
        with transaction.atomic():
            firms.add_books(demo)
            demo.store()
            _each_app("after_book", demo)
            demo.store()
    with snapshots_unchanging():
        with _unannounced(), transaction.atomic():
            firms.add_capital_figures(demo)
        for day in demo.days:
            request_run(day)
    _each_app("after_runs", demo)
    return passwords


def _last_days() -> list[date]:
    """The latest days on which the exchange was open and the European Central Bank published its rates."""
    _heading, lines = ecb_history()
    newest_first = [line[:10].decode() for line in lines[: 2 * BUSINESS_DAYS]]
    return sorted(filter(desk_calendar().is_open, map(date.fromisoformat, newest_first)))[-BUSINESS_DAYS:]


def _add_users(demo: Demo) -> dict[str, str]:
    people: dict[str, dict[str, Any]] = {
        "regulator": {"role": Role.REGULATOR},
        "officer": {"role": Role.OFFICER, "participant": demo.participants["BOREAL"]},
        "officer2": {"role": Role.OFFICER, "participant": demo.participants["HARFANG"], "language": "fr"},
        "clerk": {"role": Role.CLERK},
        "auditor": {"role": Role.AUDITOR},
        "administrator": {"is_superuser": True},
    }
    passwords = {name: secrets.token_hex(8) for name in people}
    hasher = PBKDF2PasswordHasher()
    for name, fields in people.items():
        # A random password needs no stretching, which would slow the start; the first sign-in adds it anyway.
        hashed = hasher.encode(passwords[name], hasher.salt(), iterations=1000)
        demo.users[name] = User.objects.create(username=name, email=f"{name}@example.org", password=hashed, **fields)
    return passwords


def _each_app(stage: str, demo: Demo) -> None:
    of_lower_layers = [module for _, module in app_modules("demo")]
    of_lower_layers.sort(key=lambda module: not module.__name__.startswith("rates"))
    of_margin = (import_module(f"{parts.__name__}.{found.name}") for found in iter_modules(parts.__path__))
    for module in (*of_lower_layers, *of_margin):
        if hasattr(module, stage):
            getattr(module, stage)(demo)


@contextmanager
def _unannounced() -> Iterator[None]:
    """Silence the signals of changes, so that each day is computed once, when the book is whole."""
    listeners = book_changed.receivers, market_changed.receivers
    book_changed.receivers, market_changed.receivers = [], []
    try:
        yield
    finally:
        book_changed.receivers, market_changed.receivers = listeners
