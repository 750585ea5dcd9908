"""Small SQLite desks, as each release left them: the demo, cut to its last day. A released dump never changes.

`python -m tests.config.release` stores this version's, with its interface.
"""

import lzma
import sqlite3
import subprocess
import sys
from contextlib import closing
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.machine import ROOT, environment, margindesk

FOLDER = Path(__file__).parent / "releases"
DUMPS = sorted(FOLDER.glob("*.sql.xz"), key=lambda dump: [int(part) for part in dump.name.split(".")[:3]])
CUT = """
    CREATE TEMP TABLE last AS SELECT max(date) FROM runs_run;
    DELETE FROM runs_participantresult WHERE date NOT IN last;
    DELETE FROM runs_accountresult
        WHERE date NOT IN last AND id NOT IN (SELECT result_id FROM cases_caseentry WHERE result_id IS NOT NULL);
    DELETE FROM runs_explanation WHERE result_id NOT IN (SELECT id FROM runs_accountresult);
    DELETE FROM runs_bundle WHERE id NOT IN (SELECT bundle_id FROM runs_explanation);
    DELETE FROM runs_capitalworking WHERE result_id NOT IN (SELECT id FROM runs_participantresult);
    DELETE FROM positions_position WHERE snapshot_id IN (SELECT id FROM positions_snapshot WHERE date NOT IN last);
    DELETE FROM positions_cashbalance WHERE snapshot_id IN (SELECT id FROM positions_snapshot WHERE date NOT IN last);
    UPDATE positions_snapshot AS own SET row_count =
        (SELECT count(*) FROM positions_position WHERE snapshot_id = own.id)
        + (SELECT count(*) FROM positions_cashbalance WHERE snapshot_id = own.id);
    DELETE FROM products_price WHERE date NOT IN last;
    DELETE FROM rates_close WHERE date < date((SELECT * FROM last), '-7 days');
    UPDATE accounts_user SET password = '!';
"""


def load(dump, home):
    home.mkdir()
    with closing(sqlite3.connect(home / "desk.sqlite3")) as database:
        database.executescript(lzma.decompress(dump.read_bytes()).decode())


def open_release(home):
    """The environment of the latest release's desk, upgraded."""
    load(DUMPS[-1], home)
    margindesk("setup", env=environment(home))
    return environment(home)


def store(dump):
    with TemporaryDirectory() as home:
        margindesk("load_demo", env=environment(Path(home), MARGINDESK_DEMO="1"))
        with closing(sqlite3.connect(Path(home) / "desk.sqlite3")) as database:
            database.executescript(CUT)
            assert not database.execute("PRAGMA foreign_key_check").fetchall()
            credit = "-- Firms and people are fictitious; exchange rates are the European Central Bank's."
            text = "\n".join([credit, *database.iterdump()])
    with dump.open("xb") as file:
        file.write(lzma.compress(text.encode()))


def store_interface(path):
    with TemporaryDirectory() as home:
        command = [sys.executable, Path(__file__).with_name("interface.py")]
        text = subprocess.run(command, cwd=ROOT, env=environment(home), check=True, stdout=subprocess.PIPE).stdout
    with path.open("xb") as file:
        file.write(lzma.compress(text))


if __name__ == "__main__":
    store(FOLDER / f"{version('margindesk')}.sql.xz")
    store_interface(FOLDER / f"{version('margindesk')}.json.xz")
