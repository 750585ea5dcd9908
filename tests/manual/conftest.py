import shlex
from importlib import import_module
from pathlib import Path

import pytest
from django.core.management import call_command

from config.cli import STANDALONE
from tests.manual.blocks import BLOCKS


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def examples(request):
    """The text of each block that is marked as tested by the running test."""
    found = [block.text for block in BLOCKS if block.marked("tested by") == request.node.originalname]
    assert found, "no block of the manual names this test"
    return found


@pytest.fixture
def example(examples):
    (only,) = examples
    return only


@pytest.fixture
def names(examples):
    """What those blocks define, once they are run as Python."""
    defined = {"__name__": "example"}
    for text in examples:
        exec(text, defined)
    return defined


@pytest.fixture
def margindesk(capsys):
    """Runs a command in this process, and returns its standard output."""

    def run(line):
        name, *arguments = shlex.split(line)
        if name in STANDALONE:
            assert import_module(STANDALONE[name]).main(arguments) == 0, capsys.readouterr().err
        else:
            call_command(name, *arguments)
        return capsys.readouterr().out

    return run


@pytest.fixture
def upload(desk, margindesk):
    def send(kind, text, options=""):
        Path("table.csv").write_text(text, "utf-8")
        with desk.working():
            margindesk(f"upload {kind} table.csv {options}")

    return send
