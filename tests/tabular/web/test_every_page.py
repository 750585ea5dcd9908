"""Opens every declared page in a browser, in the longer language on the narrower screen."""

from contextlib import nullcontext

import pytest

from tests.browsing import PHONE, faults, sign_in
from tests.walk import address_of, declarations, known_routes, methods_of

pytestmark = pytest.mark.long


def pages_of(module):
    return {name: route for name, route in module.ROUTES.items() if name == "api:docs" or not name.startswith("api:")}


@pytest.mark.parametrize("app", [app for app, module in declarations().items() if pages_of(module)])
def test_no_page_has_a_serious_fault_or_breaks_the_security_policy(live_desk, page, live_server, app):
    module, patterns = declarations()[app], dict(known_routes())
    # In one transaction no run starts until the end, which is quicker, but too late for rows that rest on a result.
    with nullcontext() if getattr(module, "NEEDS_RESULTS", False) else live_desk.working():
        getattr(module, "furnish", lambda desk: None)(live_desk)
    found = []
    page.on("console", lambda line: "Content Security Policy" in line.text and found.append(f"{page.url}: {line.text}"))
    page.on("pageerror", lambda error: found.append(f"{page.url}: {error}"))
    page.set_viewport_size(PHONE)
    page.context.add_cookies([{"name": "django_language", "value": "fr", "url": live_server.url}])
    sign_in(page, live_desk.user("administrator"))

    for name, route in pages_of(module).items():
        url, _ = address_of(name, route, patterns[name], live_desk)
        if "get" in methods_of(patterns[name]):
            response = page.request.get(url)
            if response.status == 200 and response.headers["content-type"].startswith("text/html"):
                page.goto(url)
                found += [f"{name}: {fault}" for fault in faults(page)]
    assert not found, "\n".join(found)
