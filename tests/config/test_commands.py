"""What every command owes a person: a short help, both languages, and a plain word when it cannot start."""

import logging
import os
import subprocess
import sys

import pytest
from django.core.management import CommandError, call_command

from config.cli import main
from margin.runs.models import AccountResult
from tabular.terminal import progress
from tests.desk import DAY
from tests.machine import MARGINDESK, ROOT, environment, margindesk

PORTFOLIO = [str(ROOT / "docs/examples/portfolio.csv"), "--date", "2005-10-21"]
FOR_PEOPLE = ["calculate", "limits", "volatility", "demo", "setup", "upload", "run_day", "reproduce", "import_sqlite"]


@pytest.fixture
def run(monkeypatch, capsys):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["margindesk", *map(str, arguments)])
        monkeypatch.setenv("DJANGO_SETTINGS_MODULE", "tests.settings")
        monkeypatch.setenv("COLUMNS", "100")
        try:
            status = main()
        except SystemExit as end:
            status = end.code
        return status, *(" ".join(text.split()) for text in capsys.readouterr())

    return run


@pytest.fixture
def watched(monkeypatch):
    monkeypatch.setattr(progress, "_is_watched", lambda: True)
    monkeypatch.setattr(progress, "DELAY", 0)


@pytest.fixture
def book(live_desk):
    """Ten calls need $3,600, against $1,500 of equity. The firm has $750,000 to spare before that."""
    account = live_desk.account("A1")
    live_desk.hold(account, -10, live_desk.series("call", "120", "1.00"))
    live_desk.cash(account, 2500)


@pytest.mark.parametrize("command", FOR_PEOPLE)
def test_the_rarer_options_wait_for_help_all(run, command):
    (status, brief, _), (_, whole, _) = run(command, "--help"), run(command, "--help-all")
    assert (status, run("help", command)[1]) == (0, brief)
    assert "--help-all" in brief
    rare = [option for option in ("--decimal-mark", "--pythonpath") if option in whole]
    assert rare
    assert not any(option in brief for option in rare)


def test_a_misspelt_command_is_bad_input(run):
    assert run("calculat") == (2, "", "There is no command 'calculat'. Did you mean calculate?")


def test_tables_in_french(run):
    _, table, _ = run("calculate", *PORTFOLIO, "--language", "fr", "--explain")
    assert "9603 5 1 680,00 1 130,00" in table
    assert "Énoncé = 550,00 + max(2130,00 − 1000,00 ; 0,75 % × 70000,00)" in table
    assert table.endswith("Comptes : 3. En insuffisance : 1. Incomplets : 0.")
    assert "Importer USD haussier 600 600 75 000 0 0 à déclarer" in run("limits", *PORTFOLIO, "--language", "fr")[1]


@pytest.mark.parametrize("command", ["calculate", "limits"])
def test_errors_are_in_french_and_json_is_not(run, command, tmp_path):
    (tmp_path / "bad.csv").write_text("account,kind,underlying,quantity\nA,asset,USD,many\n")
    status, out, err = run(command, tmp_path / "bad.csv", "--date", DAY, "--language", "fr")
    assert (status, out, err.startswith("Ligne 2, colonne quantity")) == (2, "", True)
    assert run(command, *PORTFOLIO, "--json", "--language", "fr") == run(command, *PORTFOLIO, "--json")


def test_a_desk_that_is_not_set_up_says_so(tmp_path):
    said = margindesk("run_day", "--date", DAY, env=environment(tmp_path), status=1)
    assert said.endswith("is not set up for this version. Run `margindesk setup`.\n")
    assert "Traceback" not in said


def test_a_run_then_its_reproduction(book, watched, capsys):
    call_command("run_day", date=DAY, wait=True)
    out, err = capsys.readouterr()
    assert "ALPHA 1 1 0 $747,900.00 Sufficient capital" in " ".join(out.split())
    assert "\rComputing the parts of the book" in err

    call_command("reproduce", language="fr")
    out, err = capsys.readouterr()
    assert out.endswith("Tous concordent.\n")
    assert "\rNouveau calcul des résultats  [" in err

    AccountResult.unscoped.filter(is_current=True).update(requirement=1)
    with pytest.raises(CommandError, match=r"1 of \d+ results differ"):
        call_command("reproduce")
    assert capsys.readouterr().out.splitlines()[1].split()[:3] == ["ALPHA", "A1", "2005-10-21"]


def test_a_run_that_fails_fails_the_command(book, monkeypatch):
    monkeypatch.setattr("margin.runs.publishing._publish", lambda run: 1 / 0)
    with pytest.raises(CommandError, match="The run of 2005-10-21 failed: ZeroDivisionError"):
        call_command("run_day", date=DAY)


def test_an_upload_shows_progress_unless_it_prints_json(desk, watched, tmp_path, capsys):
    (tmp_path / "firms.csv").write_text("code,name\nGAMMA,Gamma\n")
    call_command("upload", "participants", tmp_path / "firms.csv", "--preview", "--language", "fr")
    out, err = capsys.readouterr()
    assert "\rVérification du fichier" in err
    assert "Lignes lues : 1." in " ".join(out.split())
    call_command("upload", "participants", tmp_path / "firms.csv", "--json")
    assert capsys.readouterr().err == ""


def test_the_tasks_of_a_command_are_logged_only_on_request(book, caplog):
    def tasks_logged(verbosity):
        caplog.set_level(logging.INFO, "celery.app.trace")
        caplog.clear()
        call_command("run_day", "--date", str(DAY), verbosity=verbosity)
        return "margin.runs.tasks" in caplog.text

    assert (tasks_logged(1), tasks_logged(2)) == (False, True)


def test_a_closed_pipe_gives_no_traceback(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run(
        [*MARGINDESK, "help"], env=environment(tmp_path), stdout=writing, stderr=subprocess.PIPE, timeout=120
    )
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.parametrize("command", ["calculate", "limits"])
def test_an_empty_symbol_is_blamed_and_not_a_column_that_the_file_lacks(run, command, tmp_path):
    (tmp_path / "file.csv").write_text("account,account_type,symbol,quantity\nA1,client,,-3\n")
    status, _, errors = run(command, tmp_path / "file.csv", "--date", "2005-10-21")
    assert (status, errors) == (2, "Row 2, column symbol: A value is required.")
