"""Addresses that keep the day being looked at."""

from datetime import date
from typing import Any
from urllib.parse import urlencode

from django.urls import reverse

from accounts.models import User
from accounts.uploads.catalogue import kinds, may_send


def address(name: str, *arguments: Any, day: date | None = None, **filters: Any) -> str:
    query = urlencode({key: value for key, value in {"date": day, **filters}.items() if value is not None})
    return reverse(f"dashboard:{name}", args=arguments) + (f"?{query}" if query else "")


def upload_address(user: User, kind: str, *, day: date | None = None, participant: int | None = None) -> str:
    """Return the address of a table's upload page, or "" if there is no such table or the user may not send it."""
    if kind not in kinds() or not may_send(user, kinds()[kind]):
        return ""
    query = urlencode({key: value for key, value in {"participant": participant, "date": day}.items() if value})
    return reverse("uploads:new", args=[kind]) + (f"?{query}" if query else "")


def book_upload(user: User, *, day: date | None = None, participant: int | None = None) -> str:
    return upload_address(user, "book", day=day, participant=participant)
