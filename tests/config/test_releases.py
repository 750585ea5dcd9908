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
    assert "all agree" in margindesk("reproduce", env=environment(home))
    with closing(sqlite3.connect(home / "desk.sqlite3")) as database:
        counted = "SELECT sum(row_count) FROM positions_snapshot WHERE kind = 'positions'"
        assert database.execute(counted).fetchall() == [(len(before[-1]),)]


def test_this_version_has_its_stored_desk():
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
    assert DUMPS[-1].name == f"{project['version']}.sql.xz"
