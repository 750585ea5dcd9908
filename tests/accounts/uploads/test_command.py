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


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("account,balance,DR/CR\nA1,500,DR\n", "The column “DR/CR” seems to tell debits from credits"),
        ("compte;solde;D/C\nA1;500;Débit\n", "The column “D/C” seems to tell debits from credits"),
        ("account,balance,Currency code\nA1,500,USD\n", "Cash is in Canadian dollars"),
    ],
)
def test_a_debit_or_a_foreign_sum_is_not_taken_for_a_credit_in_dollars(desk, tmp_path, capsys, content, cause):
    desk.account("A1")
    (tmp_path / "cash.csv").write_text(content, encoding="utf-8")
    with pytest.raises(CommandError, match="was refused"):
        call_command("upload", "cash", str(tmp_path / "cash.csv"), "--participant", "ALPHA", "--date", "2005-10-21")
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize(("accounts", "is_cut"), [(3, False), (60, True)])
def test_a_list_of_changes_that_is_cut_short_says_so(upload, capsys, accounts, is_cut):
    rows = "".join(f"N{number},firm,USD,1\n" for number in range(accounts))
    upload(f"account,account_type,symbol,quantity\n{rows}", "--participant", "ALPHA", "--preview")
    assert ("Any further changes are not listed." in capsys.readouterr().out) is is_cut


def test_an_empty_symbol_is_blamed_and_not_a_column_that_the_file_lacks(upload, capsys):
    with pytest.raises(CommandError):
        upload("account,symbol,quantity\nA1,,-3\n", "--participant", "ALPHA")
    assert capsys.readouterr().err.startswith("Row 2, column symbol: A value is required.\n")
