"""The time and the queries of every page and API list that takes no key, and of a participant and an account."""

import logging
import time
from contextlib import suppress
from typing import NamedTuple

from django.db import connection, reset_queries
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import NoReverseMatch, reverse

from accounts.models import User
from margin.runs.models import AccountResult
from tests.walk import known_routes

TARGET = 3


class Cost(NamedTuple):
    seconds: float
    queries: int


def measure() -> dict[str, Cost]:
    logging.getLogger("django.request").setLevel(logging.ERROR)
    client = Client(SERVER_NAME="127.0.0.1")
    client.force_login(User.objects.get_or_create(username="benchmark", role="regulator")[0])
    result = AccountResult.unscoped.filter(is_current=True, deficiency__gt=0).latest("date")
    addresses = {
        "dashboard:participant": reverse("dashboard:participant", args=[result.participant_id]),
        "dashboard:account": reverse("dashboard:account", args=[result.account_id]),
    }
    # The operations page waits a second for the workers to answer.
    for name in (name for name, _ in known_routes() if "operations" not in name and "schema" not in name):
        with suppress(NoReverseMatch):
            addresses[name] = reverse(name)
    costs = {name: [_cost(client, address) for _ in range(3)] for name, address in addresses.items()}
    return {name: _least(list(filter(None, tries))) for name, tries in costs.items() if all(tries)}


def _least(tries: list[Cost]) -> Cost:
    """The first try fills caches, so it may be the quickest and still make a query more."""
    return Cost(min(each.seconds for each in tries), min(each.queries for each in tries))


def _cost(client: Client, address: str) -> Cost | None:
    reset_queries()
    with CaptureQueriesContext(connection) as queries:
        began = time.perf_counter()
        status = client.get(address).status_code
        return Cost(time.perf_counter() - began, len(queries)) if status == 200 else None


def compare(on_book: dict[str, Cost], on_demo: dict[str, Cost]) -> None:
    ratios = {name: on_book[name].seconds / on_demo[name].seconds for name in on_book.keys() & on_demo.keys()}
    within = sum(ratio <= TARGET for ratio in ratios.values())
    print(f"{within} of {len(ratios)} pages take at most {TARGET} times their time on the demo. The others:")
    for name in sorted(ratios, key=ratios.__getitem__, reverse=True):
        book, demo = on_book[name], on_demo[name]
        if ratios[name] > TARGET or book.queries > demo.queries:
            print(
                f"  {name:50}{book.seconds * 1000:7.0f} ms against {demo.seconds * 1000:4.0f}; "
                f"{book.queries} queries against {demo.queries}"
            )
