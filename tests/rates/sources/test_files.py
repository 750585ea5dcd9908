"""The samples follow each publisher's layout; their figures are invented."""

import io
import json
import zipfile
from datetime import date
from decimal import Decimal

import pytest
from openpyxl import Workbook

from rates.sources.files import read_closes
from tabular.problems import BadFile

VALET = """\ufeff"TERMS AND CONDITIONS"
"https://www.bankofcanada.ca/terms/"

"SERIES"
"id","label","description"
"FXUSDCAD","USD/CAD","US dollar"
"FXMYRCAD","MYR/CAD","Ringgit"

"OBSERVATIONS"
"date","FXUSDCAD","FXMYRCAD"
"2020-01-02","1.2500","0.3000"
"2020-01-03","1.2600",""
"""
LEGACY = """NAME
"Legacy Noon Rates"

SERIES
id,label,description
IEXE0105,"USD_NOON","U.S. dollar noon, 90-day"
IEXE0101,"USD_NOON","U.S. dollar (noon)"
IEXE3801,"MYR_NOON","Ringgit (fixed)"
IEXE3201,"MYR_NOON","Ringgit"
IEXE0124,"IEXE0124","Forward points"

OBSERVATIONS
date,IEXE0105,IEXE0101,IEXE3801,IEXE3201,IEXE0124
2020-01-01,,,,,
2020-01-02,1.2470,1.2500,0.9,0.3000,-0.30
2020-01-03,1.2570,1.2600,0.9,,-0.30

ERRORS
date,IEXE0105,IEXE0101,IEXE3801,IEXE3201,IEXE0124
2020-01-01,-64,-64,-64,-64,-64
"""
VALET_JSON = json.dumps(
    {
        "seriesDetail": {"FXUSDCAD": {"label": "USD/CAD"}},
        "observations": [
            {"d": "2020-01-02", "FXUSDCAD": {"v": "1.2500"}, "FXMYRCAD": {"v": 0.3}},
            {"d": "2020-01-03", "FXUSDCAD": {"v": "1.2600"}, "FXMYRCAD": {"e": -64}},
        ],
    }
)
ECB = "Date,USD,CYP,CAD,\n2020-01-03,1.25,N/A,1.575,\n2020-01-02,1.2,N/A,1.5,\n"
SECOND, THIRD = date(2020, 1, 2), date(2020, 1, 3)
USD = {SECOND: Decimal("1.25"), THIRD: Decimal("1.26")}


def read(content, **options):
    prices = read_closes(content.encode() if isinstance(content, str) else content, **options)
    prices.check()
    return {symbol: prices.closes(symbol) for symbol in prices.series}


@pytest.mark.parametrize(
    "content",
    [
        VALET,
        LEGACY,
        VALET_JSON,
        VALET_JSON.encode("utf-16"),
        VALET.replace('","', '";"').replace("1.2", "1,2").replace("0.3", "0,3"),
        "date,USD,MYR\n2020-01-02,1.25,0.3\n2020-01-03,1.26,\n",
        "date,USD,MYR,CAD\n2020-01-02,1.25,0.3,1\n2020-01-03,1.26,#N/A,1.00\n",
        "Cours\n\nJour;usd/cad;MYRCAD\n3 janvier 2020;1,26;n.d.\n2 janvier 2020;1,25;0,3\n",
        "Date,Devise,Cours de clôture\n2020-01-02,usd,1.25\n2020-01-02,MYR,0.3\n2020-01-03,USD,1.26\n",
    ],
)
def test_every_layout_gives_the_same_closes(content):
    assert read(content) == {"USD": USD, "MYR": {SECOND: Decimal("0.3")}}


@pytest.mark.parametrize(("header", "holiday"), [("DATE", "."), ("observation_date", "")])
def test_fred(header, holiday):
    assert read(f"{header},DEXCAUS\n2020-01-01,{holiday}\n2020-01-02,1.25\n2020-01-03,1.26\n") == {"USD": USD}


def test_fred_rates_are_crossed_through_the_us_dollar():
    closes = read("DATE,DEXUSEU,DEXJPUS,DEXCAUS\n2020-01-02,1.2,100,1.25\n2020-01-03,1.2,100,.\n")
    assert closes == {"USD": {SECOND: Decimal("1.25")}, "EUR": {SECOND: 1.5}, "JPY": {SECOND: Decimal("0.0125")}}


def test_the_ecb_history_is_crossed_and_may_be_zipped():
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as writer:
        writer.writestr("eurofxref-hist.csv", ECB)
    assert read(ECB) == read(archive.getvalue()) == {"USD": USD, "EUR": {SECOND: 1.5, THIRD: Decimal("1.575")}}
    assert read(ECB, only="usd") == {"USD": USD}


def test_a_workbook():
    book, content = Workbook(), io.BytesIO()
    for row in (["Date", "USD"], [SECOND, 1.25], [THIRD, 1.26]):
        book.active.append(row)
    book.save(content)
    assert read(content.getvalue()) == {"USD": USD}


def test_a_lone_column_of_closes_takes_the_name_asked_for():
    assert read("Date,Open,Close\n2020-01-02,9,1.25\n2020-01-03,9,1.26\n", only="XIU") == {"XIU": USD}


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (VALET.replace("1.2600", "1.26oo"), "Row 12, column FXUSDCAD: “1.26oo” is not a number"),
        (VALET.replace("FXUSDCAD", "V39079").replace("FXMYRCAD", "FXCADUSD"), "no daily rate in Canadian dollars"),
        (VALET_JSON[:-9], "cut short"),
        ('{"message": "Series not found"}', "not a list of observations"),
        ("date,USD\n2020-01-02,1.25\n2020-01-02,1.26\n", "Row 3, column USD: USD already has another close"),
        ("DATE,DEXUSEU\n2020-01-02,1.2\n", "Add the series DEXCAUS"),
        ("date,CAD,EUR\n2020-01-02,1.25,0.83\n", "inverted"),
        ("date,FXCADUSD\n2020-01-02,0.8\n", "inverted"),
        ("date,close\n2020-01-02,1.25\n", "name no series"),
        ("date,USD\n", "holds no close"),
        ("USD,EUR\n1.25,1.5\n", "column date: The column is missing"),
    ],
)
def test_refusals(content, words):
    with pytest.raises(BadFile, match=words):
        read(content)
