import gc
import os
import shutil
from unittest import mock

import pytest
from django.db import connections
from django.utils import translation

from tests.desk import Desk
from tests.machine import need
from tests.reference_rows import ReferenceRows


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    """The long files start first, so that no worker is left with one at the end."""
    long = {item.path for item in items if item.get_closest_marker("long")}
    items.sort(key=lambda item: item.path not in long)


def pytest_collection_finish():
    # Looking for garbage among the loaded modules took a tenth of the time.
    gc.freeze()
    gc.set_threshold(50_000, 20, 20)


@pytest.fixture(autouse=True)
def _english():
    with translation.override("en"):
        yield


@pytest.fixture(scope="session", autouse=True)
def _empty_tables_with_delete():
    """PostgreSQL takes seconds to truncate every table after a test that commits. Deleting their few rows is quick."""
    operations = type(connections["default"].ops)
    truncate = operations.sql_flush

    def delete(self, style, tables, **options):
        if self.connection.vendor != "postgresql" or options.get("reset_sequences") or not tables:
            return truncate(self, style, tables, **options)
        names = [self.quote_name(table) for table in tables]
        # The lock waits for any request or task that is still writing.
        return [f"LOCK TABLE {', '.join(names)}", *(f"DELETE FROM {name}" for name in names)]

    with mock.patch.object(operations, "sql_flush", delete):
        yield


@pytest.fixture(scope="session")
def _reference_rows(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock():
        return ReferenceRows()


@pytest.fixture
def desk(db, _reference_rows, django_capture_on_commit_callbacks):
    """A small desk. Jobs queued inside `with desk.working():` run when the block ends."""
    return Desk(lambda: django_capture_on_commit_callbacks(execute=True), _reference_rows.load)


@pytest.fixture
def live_desk(transactional_db):
    """The same desk for tests that really commit: a live server, threads, workers."""
    return Desk()


@pytest.fixture
def page(live_server, monkeypatch):
    """A Chromium page whose relative addresses go to the live server."""
    chromium = os.environ.get("CHROMIUM") or next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )
    need(chromium, "no Chromium on PATH: install it, or set CHROMIUM")
    from playwright.sync_api import sync_playwright

    # Playwright runs an event loop in this thread, which Django would take for async code.
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-background-networking"])
        yield browser.new_page(base_url=live_server.url, viewport={"width": 1366, "height": 850}, locale="en-CA")
        browser.close()
        # For the same reason the test had a database connection of its own.
        connections.close_all()
