"""Who may use each route. Every app says so in `routes.py`, in its own test folder:

    ROUTES = {
        "limits:reports": Route(ALL),
        "limits:file": Route({"officer"}, write={"officer"}),
        **resource("position-limits", ALL, write={"regulator"}),
    }

    def furnish(desk):
        '''Adds a row of Alpha's for each route that takes a key.'''

`tests/accounts/access/test_routes.py` walks them all, and fails on a route that no app declares.
"""

import io
import zipfile
from collections.abc import Callable, Collection
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from django.urls import URLResolver, get_resolver, reverse
from pypdf import PdfReader

from tabular.web.scoping import visible

ALL = frozenset({"regulator", "officer", "clerk", "auditor"})
DESK = ALL - {"officer"}
UNSAFE = ("post", "put", "patch", "delete")


@dataclass(frozen=True)
class Route:
    read: Collection[str]
    """The roles that may open it. The administrator always may."""
    write: Collection[str] = ()
    """The roles that may POST, PUT, PATCH or DELETE."""
    arguments: Callable | None = None
    """`desk -> list`, naming something of Alpha's. By default, the key of a row of the view's `model`."""
    shared: bool = False
    """Its arguments name nothing of Alpha's, so another firm's officer may open it. Known by itself for a `model`."""
    public: bool = False


def resource(prefix, read, write=()):
    """The list and the detail of an API route."""
    return {f"api:{prefix}-{part}": Route(read, write) for part in ("list", "detail")}


def declarations():
    root = Path(__file__).parent
    names = (".".join(path.relative_to(root.parent).with_suffix("").parts) for path in root.rglob("routes.py"))
    return {name: import_module(name) for name in sorted(names)}


def known_routes(patterns=None, namespace=""):
    """Each route's full name, or else its pattern, with the route itself."""
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(pattern, URLResolver):
            inner = f"{namespace}{pattern.namespace}:" if pattern.namespace else namespace
            yield from known_routes(pattern.url_patterns, inner)
        else:
            yield f"{namespace}{pattern.name or pattern.pattern}", pattern


def view_class(pattern):
    return getattr(pattern.callback, "view_class", None) or getattr(pattern.callback, "cls", None)


def methods_of(pattern):
    if actions := getattr(pattern.callback, "actions", None):
        return [method for method in ("get", *UNSAFE) if method in actions]
    view = view_class(pattern)
    return [m for m in ("get", *UNSAFE) if view is None or (m in view.http_method_names and hasattr(view, m))]


def address_of(name, route, pattern, desk):
    """The address, and whether it names something that only Alpha may reach."""
    if route.arguments:
        return reverse(name, args=route.arguments(desk)), not route.shared
    if not pattern.pattern.regex.groups:
        return reverse(name), False
    model = view_class(pattern).model
    row = visible(model, desk.user("officer")).first() or model._default_manager.first()
    assert row, f"{name}: furnish() must add a {model.__name__}"
    is_private = not visible(model, desk.user("officer", desk.beta)).filter(pk=row.pk).exists()
    return reverse(name, args=[row.pk]), is_private


def text_of(response):
    content = b"".join(response.streaming_content) if response.streaming else response.content
    if content.startswith(b"%PDF"):
        return " ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages)
    if content.startswith(b"PK"):
        book = zipfile.ZipFile(io.BytesIO(content))
        content = b" ".join(book.read(name) for name in book.namelist() if "theme" not in name)
    return content.decode(errors="replace")
