"""Helpers for tests in a real browser."""

from pathlib import Path

import axe_playwright_python

from tests.desk import PASSWORD

_AXE = (Path(axe_playwright_python.__file__).parent / "axe.min.js").read_text(encoding="utf-8")
# The API reference is Swagger UI's own markup.
_RUN_AXE = "axe.run({exclude: ['#api-reference']}, {resultTypes: ['violations']}).then(found => found.violations)"

LAPTOP = {"width": 1366, "height": 850}
PHONE = {"width": 375, "height": 740}


def sign_in(page, user):
    """From the keyboard alone."""
    page.context.clear_cookies(name="sessionid")
    page.goto("/sign-in/")
    page.locator("[name=username]").focus()
    for text, key in ((user.username, "Tab"), (PASSWORD, "Enter")):
        page.keyboard.insert_text(text)
        page.keyboard.press(key)
    page.wait_for_selector("#sidebar", state="attached")


def faults(page):
    """What axe-core finds serious, and whether the page is wider than its window."""
    page.evaluate(_AXE)
    found = [
        f"{violation['id']} at {violation['nodes'][0]['target']}"
        for violation in page.evaluate(_RUN_AXE)
        if violation["impact"] in ("serious", "critical")
    ]
    if page.evaluate("document.documentElement.scrollWidth > window.innerWidth"):
        found.append("scrolls sideways")
    return found
