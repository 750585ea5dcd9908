"""Parts that an app adds to another app's page. Each app lists its own in `panels.py`, as `PANELS`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest
from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from tabular.web.discovery import declared


@dataclass(frozen=True)
class Panel:
    page: str
    template: str
    context: Callable[..., dict[str, Any] | None]
    """Called with the request and, by name, what the page is about. None leaves the panel out."""
    permission: str
    order: int = 50


def render_panels(page: str, request: HttpRequest, **subject: Any) -> list[SafeString]:
    rendered = []
    for panel in sorted(declared("panels", "PANELS"), key=lambda panel: panel.order):
        if panel.page == page and request.user.has_perm(panel.permission):
            context = panel.context(request, **subject)
            if context is not None:
                rendered.append(render_to_string(panel.template, subject | context, request))
    return rendered
