import sqlite3
import tomllib
from contextlib import closing
from pathlib import Path

import pytest

from tests.config.release import DUMPS, load
from tests.machine import environment, margindesk

pytestmark = pytest.mark.long

FIGURES = [
    "SELECT id, account_id, date, requirement, equity, deficiency FROM runs_accountresult ORDER BY id",
    "SELECT id, participant_id, date, standing, excess FROM runs_participantresult ORDER BY id",
    "SELECT id, account_id, quantity FROM positions_position ORDER BY id",
]
# The accounts whose figures a later release corrects. Every other result must be reproduced.
# LAR-1252 holds index units against index calls: the tracking error falls on the units' value (CIRO's 5750).
CORRECTED = {"0.1.0": set(), "0.2.0": {"LAR-1252"}, "0.3.0": set()}


def stored(home):
    with closing(sqlite3.connect(home / "desk.sqlite3")) as database:
        return [database.execute(query).fetchall() for query in FIGURES]


@pytest.mark.parametrize("dump", DUMPS, ids=lambda dump: dump.name)
def test_a_released_desk_migrates_whole_and_reproduces_its_figures(dump, tmp_path):
    home = tmp_path / "desk"
    load(dump, home)
    before = stored(home)
    assert all(before)
    margindesk("setup", env=environment(home))
    assert stored(home) == before
    assert (home / "files").is_dir(), "a backup needs it, even before the first upload"
    release = dump.name.removesuffix(".sql.xz")
    report = margindesk("reproduce", env=environment(home), status=1 if CORRECTED[release] else 0)
    assert {line.split()[1] for line in report.splitlines() if line.endswith(release)} == CORRECTED[release]
    with closing(sqlite3.connect(home / "desk.sqlite3")) as database:
        counted = "SELECT sum(row_count) FROM positions_snapshot WHERE kind = 'positions'"
        assert database.execute(counted).fetchall() == [(len(before[-1]),)]


def test_this_version_has_its_stored_desk():
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
    assert DUMPS[-1].name == f"{project['version']}.sql.xz"
