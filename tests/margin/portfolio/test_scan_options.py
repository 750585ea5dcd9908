import json
import subprocess
import sys

import pytest

BOOK = """account,account_type,kind,class,underlying,quantity,strike,price,expiry,underlying_price,margin_rate,unit
F1,firm,future,index,TX60,2,,600,2005-12-16,598,5,200
F1,firm,future,equity,ABC,-48,,50,2005-12-16,50,10,100
C1,client,call,currency,USD,-10,120,1.50,2005-12-16,1.2,3,
"""


@pytest.fixture
def calculate(tmp_path):
    def calculate(method, assumptions):
        (book := tmp_path / "book.csv").write_text(BOOK)
        (settings := tmp_path / "assumptions.json").write_text(assumptions)
        options = ["--date", "2005-10-21", "--method", method, "--assumptions", settings, "--json"]
        command = [sys.executable, "manage.py", "calculate", book, *options]
        return subprocess.run(command, capture_output=True, text=True, check=False)

    return calculate


@pytest.mark.parametrize(("method", "expected"), [("span", "21600.00"), ("tims", "18000.00")])
def test_a_portfolio_file_is_scanned(calculate, method, expected):
    # $240,000 on each side, with ranges of 12,000 and 24,000.
    assumptions = {
        "credits": [{"first": "TX60", "second": "ABC", "rate": 40}],
        "product_groups": [{"name": "Shares", "members": ["TX60", "ABC"], "offset_rate": 50}],
    }
    accounts = json.loads(calculate(method, json.dumps(assumptions)).stdout)["accounts"]
    figures = {each["account"]: (each["method"], each["requirement"]) for each in accounts}
    assert figures == {"F1": (method, expected), "C1": ("strategy", "3600.00")}


def test_a_bad_file_of_assumptions_is_refused(calculate):
    done = calculate("span", '{"calendar_rate": 500}')
    assert done.returncode == 2
    assert "calendar_rate: 500 is not a number from 0 to 100" in done.stderr
