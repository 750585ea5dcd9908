"""The built wheel, away from the checkout, serves the demo."""

import json
import re
import sqlite3
import subprocess
import sys
from contextlib import closing
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, Request, build_opener
from zipfile import ZipFile

import pytest

from tests.machine import ROOT, environment, free_port, running, wait_for

pytestmark = pytest.mark.long


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder, port = tmp_path_factory.mktemp("demo"), free_port()
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], cwd=ROOT, check=True)
    with ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "site")
    # The addresses are closed ports: the demo must not use a real desk's servers.
    servers = {"DATABASE_URL": "postgres://127.0.0.1:1/real", "REDIS_URL": "redis://127.0.0.1:1/0"}
    env = environment(folder / "home", PYTHONPATH=str(folder / "site"), **servers)
    start = "import sys, config.cli; print(config.cli.__file__); sys.exit(config.cli.main())"
    log = folder / "log"
    with running([sys.executable, "-c", start, "demo", "--port", str(port)], log, env, cwd=folder) as process:
        wait_for(lambda: "Ctrl-C" in log.read_text() or process.poll() is not None, seconds=300)
        assert process.poll() is None, log.read_text()
        assert log.read_text().startswith(str(folder / "site"))
        yield f"http://127.0.0.1:{port}", folder / "home" / "demo"


def test_a_printed_sign_in_opens_the_dashboard_in_french_with_its_styles(demo):
    site, home = demo
    browser = build_opener(HTTPCookieProcessor())
    browser.addheaders = [("Accept-Language", "fr")]
    form = browser.open(site)
    fields = {
        "csrfmiddlewaretoken": re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', form.read().decode())[1],
        "username": "regulator",
        "password": json.loads((home / "sign-ins.json").read_text())["regulator"],
    }
    dashboard = browser.open(Request(form.url, urlencode(fields).encode())).read().decode()
    assert "Courtage Boréal" in dashboard
    assert "Insuffisance de capital" in dashboard
    files = re.findall(r'(?:href|src)="(/static/[^"]+)"', dashboard)
    assert files
    assert all(browser.open(site + file).read() for file in files)


def test_one_firm_slides_into_deficiency_and_every_run_is_clean(demo):
    with closing(sqlite3.connect(demo[1] / "desk.sqlite3")) as database:
        standings = database.execute(
            "SELECT standing FROM runs_participantresult JOIN accounts_participant firm ON firm.id = participant_id "
            "WHERE code = 'BOREAL' AND is_current ORDER BY date"
        ).fetchall()
        assert (standings[0], standings[-1]) == (("sound",), ("deficient",))
        assert database.execute("SELECT DISTINCT status, error FROM runs_run").fetchall() == [("done", "")]
        assert database.execute("SELECT DISTINCT is_fictitious FROM accounts_participant").fetchall() == [(1,)]
