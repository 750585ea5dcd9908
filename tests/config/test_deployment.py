"""The steps of docs/operations/deployment.md, with real processes."""

import json
import secrets
import shutil
import subprocess
import sys
from urllib.parse import urlsplit
from urllib.request import Request, urlopen

import psycopg
import pytest

from config.celery import app
from tests.config.release import open_release
from tests.machine import (
    ROOT,
    database_url,
    environment,
    free_port,
    is_listening,
    margindesk,
    need,
    need_postgresql,
    running,
    wait_for,
)

PRODUCTION = {"ALLOWED_HOSTS": "desk.example.org", "BEHIND_TLS_PROXY": "1", "SECRET_KEY": secrets.token_urlsafe(50)}


pytestmark = pytest.mark.long


@pytest.fixture(scope="module")
def new_database():
    need_postgresql()
    names = []
    with psycopg.connect(database_url("postgres"), autocommit=True) as server:

        def create(template="template1"):
            names.append(f"test_margindesk_{secrets.token_hex(4)}")
            server.execute(f"CREATE DATABASE {names[-1]} TEMPLATE {template}")
            return database_url(names[-1])

        yield create
        for name in names:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture(scope="module")
def new_desk(new_database, tmp_path_factory):
    """Gives a copy of an empty database that was set up, since migrating one is slow."""
    url = new_database()
    margindesk("setup", env=environment(tmp_path_factory.mktemp("home"), DATABASE_URL=url, **PRODUCTION))
    return lambda: new_database(template=urlsplit(url).path.removeprefix("/"))


def fetch(port, path):
    headers = {"Host": "desk.example.org", "X-Forwarded-Proto": "https"}
    with urlopen(Request(f"http://127.0.0.1:{port}{path}", headers=headers), timeout=60) as response:
        return response.read().decode()


def query(url, statement):
    with psycopg.connect(url) as database:
        return database.execute(statement).fetchall()


def test_production_refuses_to_start_without_its_secret(tmp_path):
    env = environment(tmp_path, ALLOWED_HOSTS="desk.example.org", SECRET_KEY="")
    assert "Set SECRET_KEY" in margindesk("check", env=env, status=1)


def test_the_deployment_check_is_clean(tmp_path):
    output = margindesk("check", "--deploy", "--fail-level", "WARNING", env=environment(tmp_path, **PRODUCTION))
    assert "no issues" in output


@pytest.mark.parametrize(("pgbouncer", "expected"), [("0", "False True"), ("1", "True False")])
def test_behind_pgbouncer_nothing_is_kept_between_transactions(tmp_path, pgbouncer, expected):
    env = environment(tmp_path, DATABASE_URL="postgres:///unused", MARGINDESK_PGBOUNCER=pgbouncer)
    script = (
        "from config.settings import DATABASES; database = DATABASES['default']; "
        "print(database['DISABLE_SERVER_SIDE_CURSORS'], 'options' in database['OPTIONS'])"
    )
    assert subprocess.check_output([sys.executable, "-c", script], env=env, cwd=ROOT, text=True).strip() == expected


def test_beat_schedules_only_tasks_that_exist():
    app.loader.import_default_modules()
    app.finalize()
    scheduled = {entry["task"] for entry in app.conf.beat_schedule.values()}
    assert "margin.runs.tasks.run_the_evening" in scheduled
    assert scheduled <= app.tasks.keys()
    assert str(app.timezone) == "America/Toronto"


@pytest.mark.servers
def test_an_empty_server_becomes_a_real_desk(tmp_path, new_desk):
    url, port = new_desk(), free_port()
    env = environment(tmp_path, DATABASE_URL=url, DJANGO_SUPERUSER_PASSWORD=secrets.token_hex(), **PRODUCTION)
    margindesk("createsuperuser", "--no-input", "--username", "first", "--email", "first@example.org", env=env)
    assert query(url, "SELECT symbol FROM products_product ORDER BY 1") == [("EUX",), ("USX",)]
    assert query(url, "SELECT count(*) FROM accounts_participant") == [(0,)]

    with running([sys.executable, "-m", "gunicorn", "config.wsgi", f"--bind=127.0.0.1:{port}"], tmp_path / "log", env):
        wait_for(lambda: is_listening(port))
        assert json.loads(fetch(port, "/healthz?ready"))["status"] == "ok"
        assert 'name="password"' in fetch(port, "/")
        assert fetch(port, "/static/admin/css/base.css")
        with pytest.raises(OSError, match="404"):
            fetch(port, "/no-such-page")
    entries = [json.loads(line) for line in (tmp_path / "log").read_text().splitlines() if line.startswith("{")]
    assert [entry["level"] for entry in entries if "no-such-page" in entry["message"]] == ["WARNING"]


@pytest.mark.servers
def test_a_sqlite_desk_moves_to_postgresql_and_its_backup_restores(tmp_path, new_database, new_desk):
    need(shutil.which("pg_dump"), "needs pg_dump on PATH")
    old = open_release(tmp_path / "old")
    expected = margindesk("reproduce", env=old)

    moved = environment(tmp_path, DATABASE_URL=new_desk())
    margindesk("import_sqlite", tmp_path / "old" / "desk.sqlite3", env=moved)
    assert "needs an empty one" in margindesk("import_sqlite", tmp_path / "old" / "desk.sqlite3", env=moved, status=2)

    restored, backup = environment(tmp_path, DATABASE_URL=new_database()), tmp_path / "desk.dump"
    subprocess.run(["pg_dump", "--format=custom", f"--file={backup}", moved["DATABASE_URL"]], check=True)
    subprocess.run(["pg_restore", "--no-owner", f"--dbname={restored['DATABASE_URL']}", backup], check=True)
    assert margindesk("reproduce", env=restored) == expected
    [(day,)] = query(restored["DATABASE_URL"], "SELECT max(date) FROM runs_run")
    assert "is done" in margindesk("run_day", "--date", day, env=restored)
