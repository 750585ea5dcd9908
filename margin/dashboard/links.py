"""Addresses that keep the day being looked at."""

from datetime import date
from typing import Any
from urllib.parse import urlencode

from django.urls import reverse


def address(name: str, *arguments: Any, day: date | None = None, **filters: Any) -> str:
    query = urlencode({key: value for key, value in {"date": day, **filters}.items() if value is not None})
    return reverse(f"dashboard:{name}", args=arguments) + (f"?{query}" if query else "")
