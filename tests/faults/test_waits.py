"""A reader does not wait for SQLite's writer, and no one waits without end for a silent server."""

import json
import socket
import sqlite3
from contextlib import closing

import pytest
from django.db import OperationalError

from accounts.mail.models import Mail
from accounts.mail.tasks import deliver
from config.celery import app
from tabular.web import errors
from tests.machine import environment, margindesk, wait_for, web_server


@pytest.fixture
def silent_port():
    """A port that takes connections and never answers."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield listener.getsockname()[1]


@pytest.mark.long
def test_on_sqlite_reading_does_not_wait_for_a_writer(tmp_path):
    env = environment(tmp_path)
    margindesk("shell", "--no-imports", "--command", "import tests.faults.sqlite_desk", env=env)
    ways = json.loads((tmp_path / "ways.json").read_text())
    with closing(sqlite3.connect(tmp_path / "desk.sqlite3")) as writer, web_server(tmp_path / "log", env) as ask:
        writer.execute("BEGIN IMMEDIATE")
        status, text = ask("/", Cookie=ways["idle"])
        assert (status, "Alpha Securities" in text) == (200, True)
        assert ask("/api/v1/runs/", Authorization=ways["token"])[0] == 200
        assert ask("/operations/?export=csv", Cookie=ways["idle"])[0] == 200
        assert ask("/", Cookie=ways["expired"])[0] == 302
        assert ask("/sign-in/", Cookie=ways["expired"])[0] == 200
        writer.rollback()
        exports = "SELECT username FROM audit_event WHERE action = 'exported'"
        assert wait_for(lambda: writer.execute(exports).fetchall()) == [("regulator",)]
        assert ask("/", Cookie=ways["expired"])[0] == 302


def test_a_write_that_waited_in_vain_is_told_that_the_desk_is_busy(rf, tmp_path):
    path = tmp_path / "locked"
    with closing(sqlite3.connect(path)) as first, closing(sqlite3.connect(path, timeout=0)) as second:
        first.execute("BEGIN IMMEDIATE")
        with pytest.raises(sqlite3.OperationalError) as locked:
            second.execute("BEGIN IMMEDIATE")
    try:
        raise OperationalError from locked.value
    except OperationalError:
        response = errors.server_error(rf.post("/api/v1/clients/"))
    assert (response.status_code, json.loads(response.content)["error"]["code"]) == (503, "busy")


def test_a_silent_database_and_broker_fail_readiness_and_not_health(tmp_path, silent_port):
    env = environment(
        tmp_path,
        DATABASE_URL=f"postgres://desk@127.0.0.1:{silent_port}/desk",
        REDIS_URL=f"redis://127.0.0.1:{silent_port}/0",
        MARGINDESK_NETWORK_SECONDS="1",
    )
    with web_server(tmp_path / "log", env) as ask:
        status, text = ask("/healthz?ready")
        assert (status, json.loads(text)["causes"]) == (503, ["database", "broker"])
        assert ask("/healthz")[0] == 200


def test_a_silent_mail_server_leaves_the_mail_in_the_outbox(live_desk, settings, silent_port):
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT, settings.EMAIL_TIMEOUT = "127.0.0.1", silent_port, 0.1
    Mail.unscoped.create(recipient=live_desk.user("regulator"), subject="A finding", body="Its text")
    deliver()
    assert "timed out" in Mail.unscoped.get(sent_at=None).error


def test_by_default_every_task_has_a_limit_and_lost_work_is_sent_again_within_a_minute(settings):
    app.loader.import_default_modules()
    app.finalize()
    assert all(task.time_limit for name, task in app.tasks.items() if name.startswith(("margin.", "accounts.")))
    sweeps = ["margin.runs.tasks.sweep", "margin.studies.tasks.sweep", "accounts.uploads.tasks.sweep_uploads"]
    sweeps += ["margin.limits.tasks.sweep", "margin.ratewatch.tasks.sweep"]
    slowest = max(app.conf.beat_schedule[name]["schedule"] for name in sweeps)
    assert (settings.PATIENCE + slowest).total_seconds() < 60


def test_a_limit_that_is_no_number_of_seconds_is_refused(tmp_path):
    env = environment(tmp_path, MARGINDESK_CHUNK_SECONDS="0")
    assert "Set MARGINDESK_CHUNK_SECONDS to a whole number" in margindesk("check", env=env, status=1)
