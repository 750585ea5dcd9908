"""Which column each header of a portfolio file stands for, and the unread columns that stop it."""

import re

import pytest

from margin.portfolio.columns import COLUMNS
from margin.portfolio.table import PortfolioTable
from tabular.headers import BadHeader
from tests.margin.portfolio.layouts.reading import notes, opened, read, refusal

CALL = "ZABI 270319C30.00"


@pytest.mark.parametrize(
    ("content", "keys", "expected"),
    [
        ("Symbol,Quantity,Last,Close\nZA,1,2,3", "price", ["3"]),
        ("Symbol,Quantity,Last,Price\nZA,1,2,3", "price", ["3"]),
        ("Kind,Type,Underlying,Ticker,Quantity\ncall,American,ZA,ZA.TO,1", "kind underlying symbol", ["call ZA ."]),
        ("Type,Ticker,Class,Quantity\nstock,ZA,equity,1\ncash,,,5", "kind underlying", ["asset ZA", "cash ."]),
        ("Symbol,Qty (Quantity),Account #\nZA,1,7", "account quantity", ["7 1"]),
        (
            "Symbol,Quantity,% Of Account,Price %,Price change,Price +/-,Value\nZA,1,2%,3,4,6,5",
            "account price",
            [". ."],
        ),
        ("Symbol,Quantity,Price (USD),Market value (CAD)\nZA,1,2,3", "currency value_currency", ["USD CAD"]),
        ("Symbol,Quantity,Market value (CAD),Value\nZA,1,2,3", "market_value value_currency", ["3 ."]),
        ("Symbol,Face value,Price\nCAN35,1000,99", "quantity face_value", ["1000 True"]),
        ("Symbol,Quantity,Type\nZA,1,Cash\nZB,1,Margin", "kind security_type", [". .", ". ."]),
        ("Symbol,Quantity,Type\nZA,1,Cash", "kind", ["."]),
        ("Account,Type,Quantity\nA,Cash,1", "kind", ["cash"]),
        ("Symbol,Quantity,Type\nZA,1,ETF", "kind security_type", [". etf"]),
        ("Symbol,Quantity,Type\nZA,1,Inventory", "kind account_type", [". inventory"]),
        ("Symbol,Quantity,Product\nZA,1,Equities", "product security_type", [". share"]),
        ("Kind,Quantity,Product\ncall,1,C", "product security_type", ["C ."]),
        (f"Ticker,Kind,Quantity\n{CALL},call,1", "symbol underlying", [f"{CALL} ."]),
        ("Security,Ticker,Shares\nAbitibi Ltd,ZA,1", "symbol description quantity", ["ZA Abitibi Ltd 1"]),
        ("Symbol,Quantity,Account currency\nZA,1,USD", "base_currency currency", ["USD USD"]),
        ("Symbol,Quantity,Devise du compte,Devise\nZA,1,USD,CAD", "base_currency currency", ["USD CAD"]),
        ("Symbol,Name,Quantity\nZA,Abitibi,1", "description", ["Abitibi"]),
        ("Symbol,Value\nZA,3", "price market_value", ["3 ."]),
        (
            "Symbol,Quantity,Side,Strike,Expiry,Unit\nNA,1,-,--,N/A,NA",
            "symbol side strike expiry unit",
            ["NA short . . ."],
        ),
    ],
)
def test_what_a_header_stands_for(content, keys, expected):
    assert read(content, keys) == expected


def test_a_file_of_prices_may_be_read_with_some_of_the_columns():
    columns = [column for column in COLUMNS if column.key in ("symbol", "price", "date")]
    table = PortfolioTable(b"Closes as of 2026-11-23\nTicker symbol,Close,Volume\nZA,3,100\n", columns)
    assert ([row.values["price"] for row in table], str(table.day)) == ([3], "2026-11-23")


def test_a_header_and_a_row_must_agree_on_the_currency():
    assert "Row 2: The header says that prices are in CAD" in refusal("Symbol,Quantity,Price (CAD),Ccy\nZA,1,2,USD")


class TestDefaults:
    def test_they_fill_only_what_is_empty_and_are_told(self):
        content, stated = (
            "Symbol,Quantity,Currency\nZA,1,\nZB,1,CAD\nZC,1,--",
            {"Devise": "usd", "taux de marge": "30%"},
        )
        assert read(content, "currency margin_rate", defaults=stated) == ["USD 30", "CAD 30", "USD 30"]
        assert "Rows with no margin_rate were given “30%”" in notes(content, defaults=stated)

    @pytest.mark.parametrize(
        ("stated", "cause"),
        [
            ({"price": "x"}, "(--set) cannot be used"),
            ({"colour": "red"}, "not one of"),
            ({"ccy": "USD", "devise": "CAD"}, "Two"),
        ],
    )
    def test_a_bad_one_is_refused(self, stated, cause):
        assert cause in refusal("Symbol,Quantity\nZA,1", defaults=stated)


def with_column(header, first, second):
    return f"Symbol,Quantity,{header}\n{CALL},1,{first}\nZB,2,{second}\n"


class TestUnreadColumns:
    @pytest.mark.parametrize(
        ("header", "first", "second", "key"),
        [
            ("Denom", "CAD", "USD", "currency"),
            ("Lot size", "150", "1", "unit"),
            ("Shares/Contract", "10", "", "unit"),
            ("X", "10", "1", "unit"),
            ("Pos", "Short", "Long", "side"),
            ("Row kind", "Summary", "Lot", "level"),
            ("Venue", "OTC", "", "clearing"),
            ("Category", "Option", "Bond", "security_type"),
            ("Capacity", "Client", "Inventory", "account_type"),
            ("Portfolio", "A", "B", "account"),
            ("A/C", "1", "2", "account"),
        ],
    )
    def test_the_advice_works(self, header, first, second, key):
        content = with_column(header, first, second)
        with pytest.raises(BadHeader) as raised:
            opened(content)
        assert header in raised.value.header.names
        assert re.findall(r'--map "(.*?)"', str(raised.value)) == [f"{header}={key}", f"{header}="]
        assert read(content, key, mapping={header: key})[0] != "."
        assert read(content, key, mapping={header: ""}) == [".", "."]

    @pytest.mark.parametrize(
        ("header", "first", "second"),
        [("Cash balance", "5000", "5000"), ("Pos", "Written", "Held"), ("Type", "Short", "Margin"), ("OTC", "Y", "N")],
    )
    def test_what_cannot_be_mapped_is_not_advised_so(self, header, first, second):
        assert re.findall(r'--map "(.*?)"', refusal(with_column(header, first, second))) == [f"{header}="]

    def test_a_default_does_not_silence_a_column_that_disagrees(self):
        assert "“Denom”" in refusal(with_column("Denom", "CAD", "USD"), defaults={"currency": "CAD"})

    def test_one_with_no_header(self):
        assert "Column number 2 has no header" in refusal("Symbol,,Quantity\nZA,USD,1\n")

    @pytest.mark.parametrize(
        ("header", "first", "second"),
        [
            ("Denom", "CAD", "CAD"),
            ("Bid size", "100", "10"),
            ("Cost", "100", "10"),
            ("Term", "Short", "Long"),
            ("Analyst", "Sell", "Hold"),
            ("Sub-account", "Margin", "Margin"),
            ("Category", "Option", "Equity"),
            ("Plan", "RRSP", "TFSA"),
            ("Book value", "1500", "2500"),
            ("Percent of account", "40", "60"),
            ("CUSIP", "123456AB1", "654321AB2"),
            ("Cash flow", "5", "6"),
            ("Lot", "1", "2"),
            ("Sector", "Energy", "Banks"),
        ],
    )
    def test_a_harmless_one_is_only_listed(self, header, first, second):
        assert f"not read: {header}" in notes(with_column(header, first, second))
