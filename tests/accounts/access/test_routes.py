"""Walks every route as a stranger, as each role, and as the officer of another firm."""

import pytest
from django.contrib import admin
from django.db import transaction
from django.test import Client
from django.urls import reverse

from tabular.web.lists import ListPage
from tests.walk import ALL, address_of, declarations, known_routes, methods_of, text_of, view_class

pytestmark = pytest.mark.long

REFUSED = (403, 404)


class Visitor:
    """Nothing that a visitor does is kept, so that each finds the desk as it was furnished."""

    def __init__(self, name, user):
        self.name, self.client = name, Client()
        if user:
            self.client.force_login(user)

    def send(self, method, url):
        cookies = self.client.cookies.output(header="")
        with transaction.atomic():
            response = self.client.generic(method.upper(), url)
            response.body = text_of(response)
            transaction.set_rollback(True)
        self.client.cookies.load(cookies)
        return response


def visitors(desk):
    users = {role: desk.user(role) for role in (*sorted(ALL), "administrator")}
    users |= {"rival": desk.user("officer", desk.beta), "stranger": None}
    return [Visitor(name, user) for name, user in users.items()]


def is_turned_away(response):
    return response.status_code == 401 or response.get("Location", "").startswith(("/sign-in/", "/admin/login/"))


def fault(visitor, method, response, route, is_private):
    status = response.status_code
    if visitor.name == "rival" and "alpha" in response.body.lower():
        return "shows something of Alpha's"
    if route.public:
        return f"answers {status}" if status >= 500 or status in REFUSED else None
    if visitor.name == "stranger":
        return None if is_turned_away(response) else f"answers a stranger with {status}"
    role = "officer" if visitor.name == "rival" else visitor.name
    is_allowed = role == "administrator" or role in (route.read if method == "get" else route.write)
    if not is_allowed or (visitor.name == "rival" and is_private):
        return None if status in (*REFUSED, 405) else f"should refuse, but answers {status}"
    # Rows that are one user's own are not found by the others, whatever their role.
    refusals = (403,) if is_private and role != "officer" else REFUSED
    return f"should allow, but answers {status}" if status in refusals or status >= 500 else None


def test_every_route_is_declared_once():
    declared = [name for module in declarations().values() for name in module.ROUTES]
    existing = [name for name, _ in known_routes() if not name.startswith("admin:")]
    assert not set(existing) - set(declared), "declare each route in its app's routes.py: see tests/walk.py"
    assert sorted(declared) == sorted(existing)


@pytest.mark.parametrize("app", declarations())
def test_each_route_admits_only_those_declared(desk, app):
    module, patterns = declarations()[app], dict(known_routes())
    with desk.working():
        getattr(module, "furnish", lambda desk: None)(desk)
    people, faults = visitors(desk), []
    for name, route in module.ROUTES.items():
        url, is_private = address_of(name, route, patterns[name], desk)
        requests = [(method, url) for method in methods_of(patterns[name])]
        is_list = issubclass(view_class(patterns[name]) or object, ListPage)
        exports = [("get", f"{url}?export={extension}") for extension in ("csv", "xlsx") if is_list]
        for visitor in people:
            # One workbook a list is enough: they are slow to write, and hold the rows of the CSV file.
            for method, address in requests + (exports if visitor.name == "rival" else exports[:1]):
                if found := fault(visitor, method, visitor.send(method, address), route, is_private):
                    faults.append(f"{name}: {method.upper()} {address} as {visitor.name} {found}")
    assert not faults, "\n".join(faults)


def test_only_signing_in_and_health_are_public():
    public = {name for module in declarations().values() for name, route in module.ROUTES.items() if route.public}
    signing_in = {"access:sign-in", "access:ask-for-reset", "access:reset", "access:language"}
    assert all(reverse(name) == "/healthz" for name in public - signing_in)


def admin_addresses():
    """Each route of the admin, with 1 for every argument."""
    for name, pattern in known_routes():
        if name.startswith("admin:") and pattern.name and name not in ("admin:app_list", "admin:logout"):
            yield reverse(name, args=[1] * pattern.pattern.regex.groups)


def test_the_admin_is_closed_to_strangers_and_officers(desk):
    stranger, officer = Visitor("stranger", None), Visitor("officer", desk.user("officer"))
    for url in admin_addresses():
        for method in ("get", "post"):
            assert is_turned_away(stranger.send(method, url)), url
            response = officer.send(method, url)
            assert is_turned_away(response) or response.status_code == 403, url


@pytest.mark.parametrize("role", ["regulator", "clerk", "auditor"])
def test_the_admin_follows_the_roles_permissions(desk, role):
    user = desk.user(role)
    visitor = Visitor(role, user)
    for model in admin.site._registry:
        label, name = model._meta.app_label, model._meta.model_name
        may = {action: user.has_perm(f"{label}.{action}_{name}") for action in ("view", "add", "change", "delete")}
        listing = visitor.send("get", reverse(f"admin:{label}_{name}_changelist"))
        assert listing.status_code == (200 if may["view"] or may["change"] else 403), model
        adding = visitor.send("get", reverse(f"admin:{label}_{name}_add"))
        assert adding.status_code in ((200, 403) if may["add"] else (403,)), model
        assert role != "auditor" or not (may["add"] or may["change"] or may["delete"]), model
