"""The one navigation. Each app lists its entries in `menu.py`, as `ENTRIES`."""

from dataclasses import dataclass
from enum import Enum
from typing import TYPE_CHECKING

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


@dataclass(frozen=True)
class Entry:
    group: Group
    label: "StrOrPromise"
    route: str
    permission: str | None
    """None shows the entry to everyone who is signed in."""
    order: int = 50


@dataclass(frozen=True)
class Link:
    label: "StrOrPromise"
    url: str
    current: bool = False


@dataclass(frozen=True)
class Section:
    name: str
    links: list[Link]

    @property
    def is_open(self) -> bool:
        """The day's work is always in sight; the rest unfolds."""
        return Group(self.name) in (Group.DESK, Group.REPORTS) or any(link.current for link in self.links)


def menu(request: HttpRequest) -> list[Section]:
    """The links that this user may follow, by group. The current one is the longest that the address starts with."""
    entries: list[Entry] = sorted(declared("menu", "ENTRIES"), key=lambda entry: entry.order)
    allowed = [(e, reverse(e.route)) for e in entries if e.permission is None or request.user.has_perm(e.permission)]
    above = [url for _, url in allowed if request.path == url or (url != "/" and request.path.startswith(url))]
    current = max(above, key=len, default=None)
    groups = {
        group.value: [Link(entry.label, url, url == current) for entry, url in allowed if entry.group is group]
        for group in Group
    }
    return [Section(name, links) for name, links in groups.items() if links]
