"""`margindesk calculate`, from a file to what is printed."""

import json
import subprocess
import sys

import pytest

from margin.portfolio.calculate import main

HEADER = "account,account_type,kind,class,underlying,quantity,strike,expiry,price,underlying_price,margin_rate"
SHORT_CALL = "A,client,call,currency,USD,-1,120.00,2005-12-16,1.70,1.2000,3%"
LONG_CALL = "A,client,call,currency,USD,1,122.00,2005-12-16,0.90,1.2000,3%"


@pytest.fixture
def run(tmp_path, capsys):
    def run(*rows, header=HEADER, options=("--json",), encoding="utf-8"):
        path = tmp_path / "portfolio.csv"
        path.write_text("\n".join([header, *rows]) + "\n", encoding)
        status = main([str(path), "--date", "2005-10-21", *options])
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def account(run):
    def account(*rows, more="", rulebook="bourse-2006", **how):
        how.setdefault("header", ",".join(filter(None, [HEADER, more])))
        status, out, err = run(*rows, options=("--json", "--rulebook", rulebook), **how)
        assert status == 0, err
        (found,) = json.loads(out)["accounts"]
        return found

    return account


def test_the_json_that_other_programs_rely_on(run):
    status, out, err = run(SHORT_CALL, LONG_CALL, "A,client,cash,,,100,,,,,")
    answer = json.loads(out)
    assert (status, err, answer["date"], answer["rulebook"]) == (0, "", "2005-10-21", "bourse-2006")
    (found,) = answer["accounts"]
    assert found.items() >= {"account": "A", "requirement": "120.00", "equity": "20.00", "deficiency": "100.00"}.items()
    (line,) = found["lines"]
    assert line.items() >= {"article": "9605 a)", "quantity": 1, "stated": "200.00", "requirement": "120.00"}.items()
    assert [(leg["quantity"], leg["strike"]) for leg in line["legs"]] == [("1", "1.22"), ("-1", "1.2")]


def test_the_table_for_people(run):
    _, out, _ = run(SHORT_CALL, LONG_CALL, options=("--explain",))
    rows = [" ".join(row.split()) for row in out.splitlines()]
    for row in (
        "A (client)",
        "9605 a) 1 200.00 120.00 Call spread",
        "-1 USD call 2005-12-16 at 120",
        "Stated = min(530.00, max(12200.00 − 12000.00, 0))",
        "Deficiency 200.00",
    ):
        assert row in rows


def test_it_starts_without_django(tmp_path):
    path = tmp_path / "portfolio.csv"
    path.write_text(f"{HEADER}\n{SHORT_CALL}\n")
    script = "import sys; from config.cli import main; sys.exit(main() or 'django' in sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", script, "calculate", path, "--date", "2005-10-21"], capture_output=True
    )
    assert (done.returncode, b"530.00" in done.stdout) == (0, True)


def test_a_french_spreadsheet(account):
    header = (
        "Compte;Type de compte;Genre;Catégorie;Sous-jacent;Quantité;Prix de levée;Échéance;Prime;"
        "Cours du sous-jacent;Taux de marge"
    )
    row = "Hélène;client;option d'achat;devise;USD;-1\u00a0200;120,00;2005-12-16;1,70;1,2000;3,0\u00a0%"
    found = account(row, header=header, encoding="cp1252")
    assert (found["account"], found["requirement"], found["equity"]) == ("Hélène", "432000.00", "-204000.00")


def test_an_option_symbol_stands_for_five_columns(account):
    header = "account,account_type,symbol,quantity,price,underlying_price,margin_rate"
    assert account("A,firm,USX 051216C120.00,-1,1.70,1.2,3", header=header)["requirement"] == "360.00"


def test_accounts_may_each_have_their_own_market(run):
    _, out, _ = run(SHORT_CALL, "B,client,call,currency,USD,-1,120.00,2005-12-16,1.70,1.2000,4%")
    assert [found["requirement"] for found in json.loads(out)["accounts"]] == ["360.00", "480.00"]


# Extra columns, rows, and the requirement of their one account.
CASES = {
    "rows leave to one another what they share": (
        "",
        ["A,,call,currency,USD,-1,119,2005-12-16,2.20,,", "A,client,asset,currency,USD,10000,,,,1.2,3%"],
        "260.00",
    ),
    "a covered option needs no price": ("cover", ["A,client,put,currency,USD,-3,119,2005-12-16,,,,guarantee"], "0.00"),
    "a share needs no rate": ("", ["A,client,asset,equity,XYZ,100,,,,50,"], "2500.00"),
    "an index as an asset is a perfect basket": (
        "",
        ["A,firm,asset,index,SXO,100,,,,600,6%", "A,firm,call,index,SXO,-1,590,2005-12-16,18,600,6%"],
        "2600.00",
    ),
    "futures with no table take the entered rate": (
        "",
        ["A,firm,future,index,SXO,-1,,2005-12-16,602,600,6%"],
        "3612.00",
    ),
    "futures with no price take the underlying's": ("", ["A,firm,future,index,SXO,1,,2005-12-16,,600,6%"], "3600.00"),
    "futures below zero": ("unit", ["A,firm,future,index,OIL,1,,2005-12-16,-37.63,-37.63,10%,1000"], "3763.00"),
    "futures from the table, for a hedger": (
        "unit,exchange_margin,hedger_margin,hedger",
        ["A,client,future,interest_rate,BAX,2,,2005-12-19,96.5,,,2500,500,400,yes"],
        "800.00",
    ),
    "futures against an option, with tracking error": (
        "exchange_margin,tracking_rate",
        [
            "A,firm,future,index,SXO,-1,,2005-12-16,602,600,,4000,1.5",
            "A,firm,put,index,SXO,-1,650,2005-12-16,50,600,6,,",
        ],
        "900.00",
    ),
    "a bond of unknown term takes the higher rate": (
        "unit",
        ["A,firm,call,bond,C30,-1,110,2005-12-16,1,110,,250"],
        "825.00",
    ),
    "a bond's expiry is its maturity": ("", ["A,firm,asset,bond,C10,1000,,2010-06-01,,110,"], "2200.00"),
    "units follow their index": (
        "index,units_per_index,tracking_rate",
        ["A,firm,asset,index_unit,XIU,1000,,,,60,6,SXO,10,1.25", "A,firm,call,index,SXO,-1,590,2005-12-16,18,600,6,,,"],
        "3350.00",
    ),
    "a basket's members: 3,600 + 5 % of 30 % of 60,000": (
        "index,index_weight,basket_weight",
        ["A,firm,asset,index,SXO,100,,,,600,6,,,"]
        + [f"A,firm,member,,M{n},,,,,,30,SXO,5,{({0: '0%', 1: 10}).get(n, 5)}" for n in range(20)],
        "4500.00",
    ),
    "a member's rate is at least the reduced one: 3,600 + 5 % of 25 % of 60,000": (
        "index,index_weight,basket_weight",
        ["A,firm,asset,index,SXO,100,,,,600,6,,,"]
        + [f"A,firm,member,,M{n},,,,,,5,SXO,5,{({0: '0%', 1: 10}).get(n, 5)}" for n in range(20)],
        "4350.00",
    ),
    "a warrant is for one share": (
        "",
        ["A,firm,warrant,,XYZ,100,48,2006-03-17,4,50,30", "A,firm,call,equity,XYZ,-1,45,2005-12-16,6,50,30"],
        "550.00",
    ),
    "a take-over bid": ("bid_price,bid_share", ["A,firm,call,equity,XYZ,1,30,2005-12-16,20.50,50,30,50,40"], "950.00"),
    "over the counter": ("clearing", ["A,firm,call,equity,XYZ,1,45,2005-12-16,6,50,30,otc"], "350.00"),
    "an American share's option": (
        "currency,currency_price",
        ["A,firm,call,equity,IBM,-1,55,2005-12-16,1,50,30,USD,1.2"],
        "300.00",
    ),
    "a share held in Toronto against a call in US dollars: 30 % of 6,000, less 600": (
        "currency,currency_price,clearing",
        ["A,firm,call,equity,XYZ,-1,45,2005-12-16,6,50,30,USD,1.2,occ", "A,firm,asset,equity,XYZ,100,,,,60,30,,,"],
        "1200.00",
    ),
    "a forward of one year, in the US dollar's own group": (
        "",
        ["A,firm,forward,currency,USD,100000,,2006-10-21,1.19,1.2,3"],
        "4800.00",
    ),
    "an option on futures": (
        "unit,exchange_margin",
        ["A,firm,future_put,interest_rate,BAX,-1,96,2005-12-19,0.1,96.5,,2500,400"],
        "400.00",
    ),
    "a special requirement on a series spares its OCC twin: 360 + 360 + 50": (
        "special_per_contract,clearing",
        [f"{SHORT_CALL},50,", f"{SHORT_CALL},,occ"],
        "770.00",
    ),
    "special requirements on a series and on the account": (
        "special_per_contract,special_amount",
        [f"{SHORT_CALL},50,", "A,,special,,,,,,,,,,1000"],
        "1410.00",
    ),
    "an account kept in US dollars: 3 % of its Canadian cash": (
        "base_currency",
        ["A,client,asset,currency,USD,10000,,,,1.2,3,USD", "A,,cash,,,5000,,,,,,"],
        "150.00",
    ),
    "one kept in Canadian dollars": ("base_currency", ["A,client,asset,currency,USD,10000,,,,1.2,3,cad"], "360.00"),
    "futures on an exchange that is not recognized: 3.2 % of 12,000, and 500": (
        "exchange_margin,futures_exchange",
        ["A,firm,future,currency,USD,1,,2006-01-02,1.2,1.2,3,500,unrecognized"],
        "884.00",
    ),
    "futures against US dollars, and their twin in Canadian ones: 200 × 1.2, and 300": (
        "exchange_margin,currency,currency_price",
        [
            "A,client,future,currency,EUR,1,,2006-01-02,1.25,1.5,2,200,USD,1.2",
            "A,client,future,currency,EUR,-1,,2006-01-02,1.5,1.5,2,300,,",
        ],
        "540.00",
    ),
    "a cheap equity strike is not taken for cents": ("", ["A,firm,put,equity,XYZ,1,2,2005-12-16,0.01,50,"], "1.00"),
}


@pytest.mark.parametrize(("more", "rows", "requirement"), CASES.values(), ids=CASES)
def test_what_a_file_can_say(account, more, rows, requirement):
    assert account(*rows, more=more)["requirement"] == requirement


def changed(**cells):
    values = dict(zip(HEADER.split(","), SHORT_CALL.split(","), strict=True))
    return ",".join((values | {key.rstrip("_"): cell for key, cell in cells.items()}).values())


@pytest.mark.parametrize(
    ("rows", "column", "words"),
    [
        ([changed(price="")], "price", "never taken as zero"),
        ([changed(price="-1")], "price", "negative"),
        ([changed(price="NaN")], "price", "NaN"),
        ([changed(price="170")], "price", "more than its underlying"),
        ([changed(kind="put", price="121")], "price", "more than its strike"),
        ([changed(underlying_price="")], "underlying_price", "required"),
        ([changed(underlying_price="-1.2")], "underlying_price", "negative"),
        ([changed(underlying_price="0")], "underlying_price", "above zero"),
        ([changed(margin_rate="")], "margin_rate", "no margin rate for USD"),
        ([changed(margin_rate="0.03")], "margin_rate", "ambiguous"),
        ([changed(strike="1.20")], "strike", "cents"),
        ([changed(strike="12000")], "strike", "ten times"),
        ([changed(strike="")], "strike", "required"),
        ([changed(quantity="-1.5")], "quantity", "whole number"),
        ([changed(quantity="2000000000000")], "quantity", "most allowed"),
        ([changed(expiry="2005-10-20")], "expiry", "expired"),
        ([changed(account_type="retail")], "account_type", "not one of"),
        ([changed(account_type="")], "account_type", "client or firm"),
        ([changed(kind="asset")], "strike", "kind"),
        ([changed(kind="future", strike="", price="120.50")], "price", "dollars per unit"),
        ([SHORT_CALL, changed(account="B", kind="asset", underlying="XXX", strike="", price="")], "group", "term risk"),
        ([changed(kind="cash", underlying="XYZ", strike="", price="")], "underlying", "The row is cash"),
        ([changed(class_="", kind="future", underlying="XYZ", strike="")], "class", "Say what XYZ is"),
        ([changed(class_="bond", strike="1.2", price="0.01")], "unit", "no usual contract size"),
        ([SHORT_CALL, changed(account_type="firm")], "account_type", "Row 2"),
        ([SHORT_CALL, changed(strike="122", underlying_price="1.21")], "underlying_price", "Row 2"),
        ([SHORT_CALL, changed(price="1.75")], "price", "same series"),
    ],
)
def test_bad_input_names_the_row_the_column_and_the_cause(run, rows, column, words):
    status, out, err = run(*rows)
    assert (status, out) == (2, "")
    assert err.startswith(f"Row {len(rows) + 1}, column {column}: ")
    assert words in err


def test_every_bad_row_is_listed(run):
    _, _, err = run(changed(price=""), LONG_CALL, changed(account="B", strike="1.2"), changed(account="C", price=""))
    assert [line.partition(", column")[0] for line in err.splitlines()] == ["Rows 2, 5", "Row 4"]


def test_a_cover_on_a_long_option_is_refused(run):
    assert "Only a short option" in run(f"{LONG_CALL},escrow", header=f"{HEADER},cover")[2]


def test_a_missing_file_is_bad_input(tmp_path, capsys):
    assert main([str(tmp_path / "absent.csv"), "--date", "2005-10-21"]) == 2
    assert "absent.csv" in capsys.readouterr().err


def test_a_position_with_no_rule_leaves_its_account_without_a_figure(run):
    status, out, err = run(
        SHORT_CALL, "B,firm,asset,equity,XYZ,1,,,,50,30", options=("--json", "--rulebook", "bourse-2004")
    )
    first, second = json.loads(out)["accounts"]
    assert (status, first["requirement"], first["complete"], second["requirement"]) == (0, None, False, "15.00")
    assert "no rule" in first["gaps"][0]
    assert "1 of 2 accounts" in err


def test_a_file_that_gives_no_figure_at_all_is_refused(run):
    rows = ("A,client,cash,,,100,,,,,", "A,client,asset,equity,XYZ,1,,,,50,30", SHORT_CALL)
    status, out, err = run(*rows, options=("--json", "--rulebook", "bourse-2004"))
    assert (status, out) == (2, "")
    assert err.startswith("Row 4, column class: The rulebook has no rule for a short position in the USD call")


def test_a_method_applies_to_firm_accounts_only(run):
    _, out, _ = run(SHORT_CALL, changed(account="B", account_type="firm"), options=("--json", "--method", "span"))
    assert [[line["article"] for line in found["lines"]] for found in json.loads(out)["accounts"]] == [
        ["9603"],
        ["9002"],
    ]
