import json

import pytest
from django.core.management import CommandError, call_command

from tests.accounts.uploads.sending import POSITIONS, held


@pytest.fixture
def upload(desk, tmp_path):
    desk.account("A1")

    def run(content, *options):
        (tmp_path / "file.csv").write_text(content)
        call_command("upload", "positions", str(tmp_path / "file.csv"), "--date", "2005-10-21", *options)

    return run


def test_a_preview_then_the_upload(upload, capsys):
    upload(POSITIONS, "--participant", "alpha", "--preview")
    assert "Accounts with positions: 1 added" in capsys.readouterr().out
    assert held() == []
    upload(POSITIONS, "--participant", "alpha", "--json")
    assert json.loads(capsys.readouterr().out)["state"] == "applied"
    assert held() == ["A1: -3 USX 051216C120.00"]


def test_bad_input_exits_with_2_and_the_convention_can_be_stated(upload, capsys):
    content = "Cpte;symbol;quantity\nA1;USD;1,200\n"
    options = ("--participant", "ALPHA", "--map", "Cpte=account")
    with pytest.raises(CommandError) as raised:
        upload(content, *options)
    assert raised.value.returncode == 2
    assert "Row 2, column quantity: “1,200” is ambiguous" in capsys.readouterr().err
    upload(content, *options, "--decimal-mark", "point")
    assert held() == ["A1: +1200 USD"]


@pytest.mark.parametrize("options", [["--participant", "NOBODY"], ["--user", "officer-alpha", "--participant", "BETA"]])
def test_a_wrong_participant_is_bad_input(upload, desk, options):
    desk.user("officer")
    with pytest.raises(CommandError) as raised:
        upload(POSITIONS, *options)
    assert raised.value.returncode == 2
