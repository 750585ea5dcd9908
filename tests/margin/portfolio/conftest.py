import json

import pytest

from margin.portfolio import calculate
from tests.margin.portfolio.market import MARKET


@pytest.fixture
def run(tmp_path, capsys):
    def run(text, *options, market=(MARKET,), command=calculate, day="2026-11-23"):
        path = tmp_path / "book.csv"
        path.write_text(text, "utf-8")
        for number, each in enumerate(market):
            (tmp_path / f"market{number}.csv").write_text(each)
            options += ("--market", str(tmp_path / f"market{number}.csv"))
        status = command.main([str(path), *(["--date", day] if day else []), *options])
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def figures(run):
    def figures(text, *options, **how):
        status, out, err = run(text, "--json", *options, **how)
        assert status == 0, err
        return [(each["requirement"], each["equity"]) for each in json.loads(out)["accounts"]], err

    return figures
