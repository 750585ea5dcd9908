"""Small SQLite desks, as each release left them: the demo, cut to its last day. A released dump never changes."""

import lzma
import sqlite3
from contextlib import closing
from pathlib import Path

from tests.machine import environment, margindesk

DUMPS = sorted((Path(__file__).parent / "releases").glob("*.sql.xz"))


def load(dump, home):
    home.mkdir()
    with closing(sqlite3.connect(home / "desk.sqlite3")) as database:
        database.executescript(lzma.decompress(dump.read_bytes()).decode())


def open_release(home):
    """The environment of the latest release's desk, upgraded."""
    load(DUMPS[-1], home)
    margindesk("setup", env=environment(home))
    return environment(home)
