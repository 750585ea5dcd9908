import json
import subprocess
import sys

import pytest

from margin.portfolio.limits_command import main

HEADER = "account,holder,kind,class,underlying,quantity,strike,expiry,price,underlying_price,unit,cover,limit"


@pytest.fixture
def run(tmp_path, capsys):
    def run(*rows, date="2005-10-28", options=("--json",)):
        """Each row is given by what differs from ten US dollar calls."""
        usual = {"account": "A", "kind": "call", "class": "currency", "underlying": "USD", "quantity": 10}
        rows = [usual | {"strike": 120, "expiry": "2006-03-17"} | row for row in rows]
        names = list(dict.fromkeys([*HEADER.split(","), *(name for row in rows for name in row)]))
        lines = [names, *([str(row.get(name, "")) for name in names] for row in rows)]
        file = tmp_path / "portfolio.csv"
        file.write_text("\n".join(map(",".join, lines)))
        status = main([str(file), "--date", date, *options])
        printed = capsys.readouterr()
        return json.loads(printed.out) if options and not status else (status, printed.out + printed.err)

    return run


def figures(answer, *names):
    return [tuple(position[name] for name in names) for position in answer["positions"]]


def asset(quantity, **more):
    return {"kind": "asset", "quantity": quantity, "strike": "", "expiry": ""} | more


def test_the_documented_answer(run):
    answer = run({"holder": "H1", "quantity": -600}, asset(1_000_000))
    assert (answer["date"], answer["due"]) == ("2005-10-28", "2005-11-02")
    (position,) = answer["positions"]
    promised = {"holder": "H1", "underlying": "USD", "side": "bearish", "contracts": 600, "counted": 600}
    promised |= {"allowed": 75100, "reportable": True, "breach": False, "covered": 100, "uncovered": 500}
    assert json.dumps({name: position[name] for name in promised}) == json.dumps(promised)


def test_a_holders_accounts_add_up(run):
    put = {"account": "B", "holder": "A", "kind": "put", "quantity": -201}
    answer = run({"quantity": 300}, put, {"account": "C"})
    assert figures(answer, "holder", "contracts", "reportable") == [("A", 501, True), ("C", 10, False)]


def test_a_contract_counts_on_its_expiry_day_and_not_after(run):
    assert figures(run({"expiry": "2005-10-28"}, {"expiry": "2005-10-27"}), "contracts") == [(10,)]


def test_a_blank_account_type_exempts_nobody(run):
    answer = run({"account_type": "", "quantity": 75_001}, {"account": "F", "account_type": "firm", "quantity": 75_001})
    assert figures(answer, "breach") == [(True,), (True,)]


@pytest.mark.parametrize(
    ("asset_class", "limit", "threshold"),
    [("equity", 13_500, 250), ("index_unit", 13_500, 500), ("index", 50_000, 1_500), ("bond", 8_000, 250)],
)
def test_each_class_has_its_figures(run, asset_class, limit, threshold):
    row = {"class": asset_class, "underlying": "XYZ"}
    answer = run(row | {"quantity": threshold}, row | {"account": "B", "quantity": threshold + 1})
    assert figures(answer, "allowed", "reportable") == [(limit, False), (limit, True)]


def test_a_limit_or_a_volume_in_the_file(run):
    share = {"class": "equity", "underlying": "XYZ"}
    answer = run(
        share | {"limit": 22_500}, share | {"strike": 125}, share | {"account": "B", "six_month_volume": 10**8}
    )
    assert figures(answer, "allowed") == [(22_500,), (75_000,)]
    assert "do not all have one limit" in answer["notes"][0]


def test_covers(run):
    short = {"quantity": -10}
    answer = run(
        short | {"cover": "escrow"},
        short | {"cover": "guarantee", "strike": 121},
        short | {"cover": "guarantee", "kind": "put"},
    )
    assert figures(answer, "side", "covered", "uncovered") == [("bullish", 10, 0), ("bearish", 10, 10)]


@pytest.mark.parametrize(("symbol", "call"), [("CGB", "call"), ("BONDS", "call"), ("BONDS", "future_call")])
def test_futures_count_with_their_options(run, symbol, call):
    bond = {"class": "bond", "underlying": symbol, "limit": 300}
    answer = run(
        bond | {"kind": "future", "strike": "", "quantity": 200, "price": 115},
        bond | {"kind": call, "strike": 110, "quantity": 60},
        bond | {"kind": call, "strike": 115, "quantity": 81},
    )
    assert figures(answer, "contracts", "counted", "breach") == [(341, 300.5, True)]


def test_what_is_assumed_of_a_future_is_said(run):
    answer = run({"class": "bond", "underlying": "BAX", "strike": 97, "quantity": 300})
    assert figures(answer, "counted", "threshold", "reportable", "limit_assumed") == [(300, 300, False, True)]
    assert len(answer["notes"]) == 2


def test_index_futures_do_not_halve_options_on_the_index(run):
    index = {"class": "index", "underlying": "TX60", "underlying_price": 600}
    answer = run(index | {"strike": 700}, index | {"kind": "future", "strike": "", "quantity": 3})
    assert figures(answer, "underlying", "counted") == [("TX60", 10), ("TX60 futures", 3)]


def test_a_bond_hedges_only_when_the_unit_is_known(run):
    bond = {"class": "bond", "underlying": "CAN15"}
    rows = bond | {"quantity": -10}, asset(1_000, **bond)
    assert figures(run(*rows), "covered") == [(0,)]
    assert figures(run(rows[0] | {"unit": 250}, rows[1]), "covered") == [(4,)]


def test_what_is_no_listed_contract_is_not_counted(run):
    answer = run(
        {"kind": "cash", "class": "", "underlying": "", "strike": "", "expiry": ""},
        {"kind": "forward", "strike": "", "quantity": 10**6},
        {"kind": "warrant", "class": "equity", "underlying": "XYZ"},
        {"clearing": "otc"},
        asset(5),
    )
    assert answer["positions"] == []


@pytest.mark.parametrize(
    ("rows", "column"),
    [
        (({"holder": "H1"}, {"holder": "H2"}), "holder"),
        (({"limit": 5}, {"limit": 6}), "limit"),
        (({"underlying": "X", "class": "index"}, {"underlying": "X", "class": "equity"}), "class"),
        (({}, {"quantity": "1.5"}), "quantity"),
    ],
)
def test_bad_input_names_its_row_and_column(run, rows, column):
    status, said = run(*rows)
    assert status == 2
    assert f"Row 3, column {column}" in said


def test_a_year_outside_the_calendar_is_refused(run):
    with pytest.raises(SystemExit, match="2"):
        run({}, date="1999-10-29")


def test_the_table_for_people(run):
    _, said = run({"quantity": 75_001}, options=())
    assert "due on 2005-11-02" in said
    assert " ".join(said.split()).endswith("A USD bullish 75,001 75,001 75,000 0 0 BREACH, reportable")


def test_it_starts_without_django():
    check = "import sys, margin.portfolio.limits_command; sys.exit('django' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check], check=False).returncode == 0
