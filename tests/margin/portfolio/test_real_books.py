"""Files as people and brokers write them. Each expected figure is worked out beside its case."""

import csv
import json
from datetime import date
from decimal import Decimal

import pytest
from openpyxl import load_workbook

from margin.portfolio import limits_command as limits
from tabular.symbols import OptionSymbol, option_symbol, ticker_key
from tests.margin.portfolio.market import MARKET


@pytest.mark.parametrize(
    "text",
    [
        "ZUSA  270319C00052000",
        "ZUSA270319C00052000",
        "ZUSA270319C52",
        ".ZUSA270319C52",
        " -ZUSA270319C52",
        "ZUSA 19MAR27 52 C",
        "ZUSA   MAR2027 52 C [ZUSA  270319C00052000 100]",
        "ZUSA19Mar27C52.00",
        "ZUSA 03/19/2027 52.00 C",
        "CALL ZUSA 03/19/27 52.00 ISSUER NAME",
        "ZUSA Mar 19 '27 $52 Call",
        "CALL (ZUSA) ISSUER MAR 19 27 $52 (100 SHS)",
        "ZUSA_031927C52",
        "O:ZUSA270319C00052000",
        "ZUSA MAR 19 2027 $52 CALL",
        "ZUSA 19 mars 2027 52,00 achat",
    ],
)
def test_each_spelling_of_one_option(text):
    assert option_symbol(text) == OptionSymbol("ZUSA", date(2027, 3, 19), "call", Decimal(52))


def test_options_on_futures_name_their_month():
    expected = OptionSymbol("CAU", date(2025, 5, 9), "call", Decimal("0.735"), future="6CM5")
    assert option_symbol("./6CM5 CAUK5 250509C0.735") == expected
    assert option_symbol("./MESM5EX3K5 250516P5200").future == "MESM5"


def test_the_aliases_of_a_ticker():
    assert {ticker_key(each) for each in ("BBD.B", "BBD-B.TO", "BBD B", "BBD/B", "TSX:BBD.B")} == {"BBD.B"}
    assert ticker_key("BBD.A") != ticker_key("BBD.B")


# A file, its one account's requirement and equity, and words that the notes must hold.
CASES = {
    "a plain ticker is a share, at 50 %": ("Symbol,Qty,Price\nZNEW,100,20", "1000.00", "2000.00", "as shares"),
    "French words": ("Symbole;Type de titre;Quantité;Cours\nZNEW;Action;10,5;20", "105.00", "210.00", "client"),
    "a fund with no rate is a share": (
        "Symbol,Security type,Qty,Price\nZETF,ETF,100,20",
        "1000.00",
        "2000.00",
        "Funds",
    ),
    "a fund with a rate": ("Symbol,Security type,Qty,Price,Margin rate\nZETF,ETF,100,20,15", "300.00", "2000.00", ""),
    "an option takes its class and its spot from the shares: a covered call needs 50 % of 2,000": (
        "Symbol,Qty,Price\nZNEW 270319C25.00,-1,0.5\nZNEW,100,20",
        *("1000.00", "1950.00", ""),
    ),
    "aliases offset: a covered call needs 30 % of 10,000": (
        "Symbol,Qty,Price\nBBD-B.TO,100,100\nBBDB 270319C110.00,-1,1",
        *("3000.00", "9900.00", "two spellings"),
    ),
    "cash in two currencies: 3 % of 1,400": ("Symbol,Qty,Price\nCAD,500,1\nUSD,1000,1", "42.00", "1900.00", ""),
    "cash by its value alone": ("Symbol,Type,Qty,Currency,Market value\n,Cash,,USD,1000", "42.00", "1400.00", ""),
    "a debit under Ccy": ("Kind,Ccy,Quantity\ncash,USD,-1000\ncash,CAD,2000", "42.00", "600.00", ""),
    "NOK in US dollars is a share": ("Symbol,Qty,Price,Currency\nNOK,100,5,USD", "350.00", "700.00", "as shares"),
    "CASH with a price is a fund": ("Symbol,Qty,Price\nCASH,100,50", "2500.00", "5000.00", "as shares"),
    "the market file gives the currency: 30 % of 7,000": ("Symbol,Qty\nZUSA,100", "2100.00", "7000.00", "ZUSA (USD)"),
    "a receipt in Canadian dollars is another listing": (
        "Symbol,Qty,Price,Currency\nZUSA,100,20,CAD",
        *("1000.00", "2000.00", ""),
    ),
    "the exchange gives the currency": (
        "Symbol,Exchange,Qty,Price\nZNEW,NYSE,100,20",
        "1400.00",
        "2800.00",
        "exchange",
    ),
    "a month code: 12,000 a contract": (
        "Symbol,Underlying,Qty,Price,Mult\nLRFH7,LRN20,2,601,200",
        "24000.00",
        "0.00",
        "2027-03-19",
    ),
    "SXF is 200: 10 % of 200 × 1,500": ("Symbol,Qty,Price,Margin rate\nSXFH27,1,1500,10", "30000.00", "0.00", ""),
    "an unknown size is said": (
        "kind,class,underlying,expiry,quantity,price,margin_rate\nfuture,index,QQF,2027-03-19,1,1500,10",
        *("15000.00", "0.00", "QQF (100)"),
    ),
    "face value, shown by the market value: 4 % of 102,480": (
        "Symbol,Security type,Maturity,Issuer type,Qty,Price,Market value\n"
        "CAN 3.25 2035,Bond,2035-12-01,Canada,100000,102.48,102480",
        *("4099.20", "102480.00", "face value"),
    ),
    "pence, by their code: 1,000 × £4 × 1.8": (
        "Symbol,Qty,Price,Currency\nZLON,1000,400,GBp",
        "3600.00",
        "7200.00",
        "pence",
    ),
    "pence, by the value": (
        "Symbol,Qty,Price,Currency,Market value\nZLON,1000,400,GBP,4000",
        "3600.00",
        "7200.00",
        "pence",
    ),
    "a value in Canadian dollars": (
        "Symbol,Qty,Price,Currency,Market value\nZUSA,100,50,USD,7000",
        "2100.00",
        "7000.00",
        "",
    ),
    "a price from the value": (
        "Symbol,Qty,Market value\nZNEW,12.3456,242.59",
        "121.30",
        "242.59",
        "from the market value",
    ),
    "Futu's thousandths: a put at 38, out of the money": (
        "Symbol,Qty,Price\nZABI270319P38000,1,1",
        "100.00",
        "100.00",
        "thousandths",
    ),
    "lots beside their summary": (
        "Symbol,Qty,Level of detail\nZABI,200,LOT\nZABI,300,SUMMARY\nZABI,100,LOT\nBBD.B,10,LOT",
        *("3900.00", "13000.00", "Lots"),
    ),
    "an option's terms in its description": (
        "Symbol,Description,Qty,Price\n8QXK417,PUT ZABI 03/19/27 38.00 ABITIBI,1,1",
        *("100.00", "100.00", ""),
    ),
    "a forward's contract rate": (
        "account_type,kind,underlying,expiry,quantity,contract_rate\nfirm,forward,USD,2026-11-24,1000,1.39",
        *("42.00", "10.00", ""),
    ),
}


@pytest.mark.parametrize(("text", "requirement", "equity", "told"), CASES.values(), ids=CASES)
def test_what_is_inferred(figures, text, requirement, equity, told):
    found, notes = figures(text)
    assert found == [(requirement, equity)]
    assert told in notes


@pytest.mark.parametrize(
    ("text", "column", "words"),
    [
        ("Symbol,Qty,Price,Market value\nZABI 270319C30.00,10,4.50,6750", "market_value", "4500.00, not 6750"),
        ("Symbol,Qty,Price,Market value\nZABI,10,40,-400", "market_value", "sign its quantity"),
        ("Symbol,Qty,Price,Market value\nZABI,10,40,4000", "market_value", "400.00, not 4000"),
        ("kind,underlying,expiry,strike,quantity,price\nput,ZABI,2027-03-19,38000,1,1", "strike", "not 52000"),
        (
            "kind,underlying,expiry,strike,quantity,price,underlying_price\nwarrant,W,2027-03-19,20,1,250,25",
            "price",
            "warrant",
        ),
        ("Symbol,Security type,Qty,Price\nBTC,Cryptocurrency,1,90000", "security_type", "no margin"),
        ("Symbol,Security type,Qty,Price\n8QXK417,Option,1,2", "symbol", "terms cannot be read"),
        ("Symbol,Qty,Price\nZABI JAN 27 CALLS,1,2", "class", "Say what"),
        ("Symbol,Qty,Price\nQQFH27,1,2", "class", "Say what QQF is"),
        ("Symbol,Qty,Price\nVOD.L,1,70", "currency", "which currency"),
        ("Symbol,Security type,Qty,Price\nONT 2030,Bond,100000,99", "face_value", "face value"),
        ("Symbol,Security type,Maturity,Qty,Price,Value\nX 2030,Bond,2030-06-01,1000,99,990", "issuer_type", "issuer"),
        (
            "kind,class,underlying,expiry,rating,quantity,price\nasset,bond,X,2030-06-01,BB,10,99",
            "issuer_type",
            "issuer",
        ),
        ("kind,class,underlying,expiry,rating,quantity,price\nasset,bond,X,2030-06-01,Buy,10,99", "rating", "Baa1"),
        ("Symbol,Qty,Price,Eligibility\nZNEW,10,99,other", "margin_rate", "no margin rate"),
        ("Date,Symbol,Qty\n2026-11-23,ZABI,1\n2026-11-20,ZABI,2", "date", "one day at a time"),
    ],
)
def test_what_would_be_misread_is_refused(run, text, column, words):
    status, out, err = run(text)
    assert (status, out) == (2, "")
    assert column in err.split(":")[0]
    assert words in err


def test_one_account_leaves_a_price_to_another_but_not_a_shares_rate(figures):
    text = "account,kind,class,underlying,quantity,underlying_price,margin_rate\n"
    text += "A,asset,equity,X,100,10,30\nB,asset,equity,X,100,,"
    assert figures(text, market=())[0] == [("300.00", "1000.00"), ("500.00", "1000.00")]


def test_the_words_for_a_type_of_account(run):
    words = ["Margin", "RRSP", "CELI", "Joint margin (USD)", "Inventory", "Mainteneur de marché"]
    text = "Account,Account type,Symbol,Qty\n" + "".join(f"{at},{word},CAD,{at}\n" for at, word in enumerate(words))
    found = [each["account_type"] for each in json.loads(run(text, "--json")[1])["accounts"]]
    assert found == ["client"] * 4 + ["firm"] * 2
    assert run("Account,Account type,Symbol,Qty\nA,Firm margin,CAD,1")[0] == 2


def test_set_gives_what_the_file_lacks(figures):
    assert figures("Symbol,Qty,Price\nZNEW,100,20", "--set", "currency=USD", "--set", "margin_rate=40%")[0] == [
        ("1120.00", "2800.00")
    ]


def test_market_files_of_closes_and_of_prices_serve_only_on_their_day(run, figures):
    text, prices = "Symbol,Qty\nZNEW,100\nZNEW 270319P18.00,1", "date,symbol,price\n2026-11-23,ZNEW 270319P18.00,0.25"
    closes = "Date,ZNEW\n2026-11-20,19\n2026-11-23,20"
    # With the put, the shares can lose only 2,025 − 1,800.
    assert figures(text, market=(closes, prices))[0] == [("225.00", "2025.00")]
    assert run(text, market=(closes, prices), day="2026-11-24")[0] == 2


def test_a_fault_in_a_market_file_names_the_file(run):
    status, _, err = run("Symbol,Qty\nZABI,1", market=(MARKET + "ZABI,equity,41,,,\n",))
    assert (status, err.startswith("In market0.csv: Row 8")) == (2, True)


def test_the_day_comes_from_the_file_or_is_asked_for(run):
    assert json.loads(run("Date,Symbol,Qty\n2026-11-23,ZABI,1", "--json", day=None)[1])["date"] == "2026-11-23"
    assert "--date" in run("Symbol,Qty\nZABI,1", day=None)[2]


def test_an_expired_option_need_not_stop_the_other_accounts(run):
    text = "Account,Symbol,Qty,Price\nA,ZABI,100,40\nB,ZABI,1,40\nB,ZABI 261120C40.00,1,0\nC,ZABI,x,40"
    assert run(text)[0] == 2
    status, out, _ = run(text, "--json", "--skip-unusable")
    found = {each["account"]: (each["requirement"], each["gaps"]) for each in json.loads(out)["accounts"]}
    assert (status, found["A"], found["B"][0], found["C"][0]) == (0, ("1200.00", []), None, None)
    assert "expired" in found["B"][1][0]


def test_two_roots_are_two_series_on_one_underlying(run):
    text = "Symbol,Qty\nZABI  270319C00037000,14000\nZABI1 270319C00037000,-14000"
    found = json.loads(run(text, "--json", command=limits)[1])["positions"]
    assert [(each["underlying"], each["side"], each["contracts"]) for each in found] == [
        ("ZABI", "bullish", 14000),
        ("ZABI", "bearish", 14000),
    ]


def test_totals_and_spreadsheets(run, tmp_path):
    text = "Account,Symbol,Qty\n=1+1,ZABI,100\n007,CAD,-5"
    assert "lines" not in json.loads(run(text, "--json", "--totals")[1])["accounts"][0]
    assert "007 client 0.00 -5.00 5.00" in " ".join(run(text, "--totals")[1].split())
    run(text, "--output", str(tmp_path / "out.csv"))
    rows = list(csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["Account"], row["Requirement"], row["Requirement of the line"]) for row in rows] == [
        ("'=1+1", "1200.00", ""),
        ("'=1+1", "", "1200.00"),
        ("007", "0.00", ""),
    ]
    run(text, "--totals", "--output", str(tmp_path / "out.xlsx"))
    sheet = load_workbook(tmp_path / "out.xlsx").active
    assert [(row[2].value, row[2].data_type, row[4].value) for row in sheet.iter_rows(min_row=2)] == [
        ("=1+1", "s", 1200),
        ("007", "s", 0),
    ]
