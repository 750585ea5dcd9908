"""The commands that need no desk, under a pseudo-terminal."""

import json
import os
import subprocess
import sys
from contextlib import suppress

import pytest

from tests.machine import ROOT

pty = pytest.importorskip("pty")

AT_ONCE = """
import sys
from config.cli import main
from margin.portfolio import calculate
from tabular.terminal import progress
progress.DELAY, calculate._ACCOUNTS_A_STEP = 0, 2
sys.exit(main())
"""
PORTFOLIO = [str(ROOT / "docs/examples/portfolio.csv"), "--date", "2005-10-21"]


def on_a_terminal(*arguments, stdout=None):
    """What the terminal received, and what went down the pipe if there is one."""
    ours, theirs = pty.openpty()
    command, env = [sys.executable, "-c", AT_ONCE, *arguments], os.environ | {"TERM": "xterm"}
    with subprocess.Popen(command, stdout=stdout or theirs, stderr=theirs, cwd=ROOT, env=env, text=True) as process:
        os.close(theirs)
        received = b""
        with suppress(OSError):  # how Linux says that the other end has closed
            while chunk := os.read(ours, 4096):
                received += chunk
        os.close(ours)
        return received.decode().replace("\r\n", "\n"), process.stdout and process.stdout.read()


def left_on_screen(received):
    lines = []
    for line in received.split("\n"):
        shown = ""
        for piece in line.split("\r"):
            shown = piece + shown[len(piece) :]
        lines.append(shown.rstrip())
    return "\n".join(lines)


@pytest.mark.parametrize(("command", "stage"), [("calculate", "Computing accounts  ["), ("limits", "Counting")])
def test_progress_is_drawn_then_wiped_and_never_beside_a_pipe(command, stage):
    received, _ = on_a_terminal(command, *PORTFOLIO)
    beside_the_pipe, piped = on_a_terminal(command, *PORTFOLIO, stdout=subprocess.PIPE)
    assert "\rReading the file" in received
    assert f"\r{stage}" in received
    assert beside_the_pipe == ""
    assert "Importer" in piped
    assert left_on_screen(received) == piped


def test_json_has_no_progress_even_on_a_terminal():
    received, _ = on_a_terminal("calculate", *PORTFOLIO, "--json")
    assert len(json.loads(received)["accounts"]) == 3


def test_a_table_on_its_way_to_a_file_holds_no_progress(tmp_path):
    with (tmp_path / "table").open("w") as file:
        received, _ = on_a_terminal("calculate", *PORTFOLIO, "--language", "fr", stdout=file)
    assert "\rÉcriture  [" in received
    assert left_on_screen(received) == ""
    assert (tmp_path / "table").read_bytes().startswith(b"Exigences au 2005-10-21")
    assert b"\r" not in (tmp_path / "table").read_bytes()


def test_an_error_has_its_line_to_itself(tmp_path):
    (tmp_path / "empty.csv").touch()
    received, _ = on_a_terminal("volatility", tmp_path / "empty.csv", "--series=USD", "--date=2005-10-21", "--rate=1")
    assert "\rReading the file" in received
    assert left_on_screen(received) == "The file is empty.\n"
