"""The one navigation. Each app lists its entries in `menu.py`, as `ENTRIES`."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

from django.http import HttpRequest
from django.urls import reverse

from tabular.web.discovery import declared
from tabular.wording import N_

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


class Group(Enum):
    DESK = N_("Desk")
    REPORTS = N_("Reports")
    STUDIES = N_("Studies")
    RECORDS = N_("Records")
    MARKET = N_("Market")
    ADMINISTRATION = N_("Administration")


_DAILY = N_("Daily work")
# The desk's administrator has no role.
ADMINISTRATOR = "administrator"
EVERY_ROLE = ("regulator", "officer", "clerk", "auditor", ADMINISTRATOR)


@dataclass(frozen=True)
class Entry:
    group: Group
    label: "StrOrPromise"
    route: str
    permission: str | None
    """None shows the entry to everyone who is signed in."""
    order: int = 50
    daily_for: tuple[str, ...] = ()
    """The roles whose daily work it is. It leaves its group for the top of their menu."""


@dataclass(frozen=True)
class Link:
    label: "StrOrPromise"
    url: str
    current: bool = False


@dataclass(frozen=True)
class Section:
    name: str
    links: list[Link]
    is_open: bool = True


def menu(request: HttpRequest, breadcrumbs: Sequence[Link] = ()) -> list[Section]:
    """The links that this user may follow: the role's daily work, then the rest in folded groups.

    A page that is under no link is under its nearest parent's.
    """
    entries: list[Entry] = sorted(declared("menu", "ENTRIES"), key=lambda entry: entry.order)
    allowed = {reverse(e.route): e for e in entries if e.permission is None or request.user.has_perm(e.permission)}
    paths = [request.path, *(urlsplit(str(link.url)).path for link in reversed(breadcrumbs))]
    current = next(filter(None, (_longest_above(path, allowed) for path in paths)), None)
    role = getattr(request.user, "role", "") or ADMINISTRATOR
    sections: dict[str, list[Link]] = {name: [] for name in (_DAILY, *(group.value for group in Group))}
    for url, entry in allowed.items():
        sections[_DAILY if role in entry.daily_for else entry.group.value].append(
            Link(entry.label, url, url == current)
        )
    return [
        Section(name, links, name == _DAILY or any(link.current for link in links))
        for name, links in sections.items()
        if links
    ]


def _longest_above(path: str, urls: Iterable[str]) -> str | None:
    return max((url for url in urls if path == url or (url != "/" and path.startswith(url))), key=len, default=None)
