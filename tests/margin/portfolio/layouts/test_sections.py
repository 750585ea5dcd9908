"""Invented layouts, which only the general reader can take."""

import io
import tracemalloc
from datetime import date

import openpyxl
import pytest

from margin.portfolio.table import PortfolioTable
from tests.margin.portfolio.layouts.reading import notes, opened, read, refusal

TABLE = "Symbol,Quantity,Price\nZA,1,2\n"
HELD = "account symbol quantity currency"


def workbook(**sheets):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for line in text.splitlines():
            sheet.append(line.split(","))
    book.save(saved)
    return saved.getvalue()


class TestTitles:
    @pytest.mark.parametrize(
        "title",
        [
            "Account: 1001\nAs of: 2026-11-23",
            "Account number,1001,,Date,23 Nov 2026",
            "Holdings for account 1001 as of Nov 23, 2026 at 5:05 pm ET",
            "Relevé du compte no 1001 au 23 novembre 2026",
            "Acme Securities\nAccount,Acme - 1001 (Margin)\nPeriod,2026-11-01 to 2026-11-23\nPrinted 2026-11-24",
            "Account: 1001 | Business date: 11/23/2026 16:00 EST",
            "Account,Account type,As of\n1001,Margin,2026-11-23\n",
        ],
    )
    def test_the_account_and_the_day(self, title):
        assert read(f"{title}\n{TABLE}", "account") == ["1001"]
        assert opened(f"{title}\n{TABLE}").day == date(2026, 11, 23)

    @pytest.mark.parametrize(
        "title",
        ["Global Securities Inc.", "Account summary", "Short-term view", "Options expiring 2027-03-19", "Page 1 of 2"],
    )
    def test_one_that_gives_nothing(self, title):
        assert read(f"{title}\n{TABLE}", "account side currency security_type") == [". . . ."]
        assert opened(f"{title}\n{TABLE}").day is None

    @pytest.mark.parametrize(
        ("title", "cash"),
        [
            ("Cash,5000", "5000 CAD"),
            ('"Cash balance: (1,250.50) USD"', "-1250.50 USD"),
            ("Cash (USD),10", "10 USD"),
            ("Encaisse,USD,10", "10 USD"),
            ("Currency: USD\nCash,10", "10 USD"),
            ("Currency,Cash,Investments\nUSD,10,2\nTotal,14,3\n", "10 USD"),
        ],
    )
    def test_cash_becomes_a_row(self, title, cash):
        assert read(f"{title}\n{TABLE}", "kind quantity currency")[1:] == [f"cash {cash}"]

    @pytest.mark.parametrize(
        ("content", "cause"),
        [
            (f"Cash: 5,000.00\n{TABLE}", "seems to give a cash balance"),
            (f"Margin loan,700\n{TABLE}", "seems to give a cash balance"),
            (f"Quantities in thousands\n{TABLE}", "scaled"),
            (f"Short stock of Acme\n{TABLE}", "may give the side"),
            (f"ZB,5,6\n{TABLE}", "above the headers"),
            ("Cash,5\nAccount,Symbol,Quantity\nA,ZA,1\nB,ZA,2", "any one account's"),
            ("Cash,5\nSymbol,Quantity,Currency\nZA,1,CAD\nZB,1,USD", "--set currency="),
            (f"Cash,5\n{TABLE}CAD,6,1", "twice"),
            (f"As of 2026-11-23\n{TABLE}As of 2026-11-24\nZB,1,2", "one day at a time"),
        ],
    )
    def test_what_is_unclear_stops_the_file(self, content, cause):
        assert cause in refusal(content)

    def test_cash_that_is_also_a_row_counts_once(self):
        assert read(f"Cash,5\n{TABLE}CAD,5,1", "quantity") == ["1", "5"]

    def test_a_currency_does_not_reach_options_on_it(self):
        assert read("USD options\nSymbol,Quantity\nUSX 261218C143.00,1", "currency") == ["."]

    def test_a_footer(self):
        content = f'{TABLE}\nAll amounts are in US dollars.\n"Prices are delayed, and no offer."\nAs of 2026-11-23'
        assert (read(content, HELD), opened(content).day) == ([". ZA 1 USD"], date(2026, 11, 23))


class TestSections:
    def test_accounts_with_their_own_headers_totals_and_cash(self):
        content = (
            "Account 1001 (Margin)\nCash,50\nSymbol,Qty\nZA,1\nZB,2\nAccount Total,3\n\n"
            "Account 9000 - Inventory\nTicker,Price,Quantity,Ccy\nZA,2,4,CAD\nTotal stocks,,4,\n"
        )
        assert read(content, "account account_type symbol quantity") == [
            *("1001 client_margin ZA 1", "1001 client_margin ZB 2", "9000 inventory ZA 4", "1001 client_margin . 50")
        ]
        assert [row.number for row in opened(content)] == [4, 5, 10, 2]
        assert "add up" not in notes(content)
        assert "Row 6 gives a total of 3" in notes(content.replace("ZB,2", "ZB,7"))

    @pytest.mark.parametrize(
        ("body", "expected"),
        [
            ("Long positions/ZA/Short positions/ZB", [". long .", ". short ."]),
            ("Short positions/Stocks/ZA/Bonds/ZB", ["share short .", "bond short ."]),
            ("Stocks/Short/ZA/Bonds/ZB", ["share short .", "bond . ."]),
            ("Short positions/ZA/Bonds/ZB", [". short .", "bond . ."]),
            ("Equities (USD)/ZA/Bonds/ZB", ["share . USD", "bond . ."]),
            ("USD holdings/Stocks/ZA/CAD holdings/Bonds/ZB", ["share . USD", "bond . CAD"]),
            ("Account 1/Short positions/ZA/Account 2/ZB", [". short .", ". . ."]),
            ("Positions à découvert/ZA/Energy/ZB", [". short .", ". short ."]),
        ],
    )
    def test_how_far_a_title_reaches(self, body, expected):
        lines = [f"{line},1" if line.startswith("Z") else line for line in body.split("/")]
        assert read("\n".join(["Symbol,Quantity", *lines]), "security_type side currency") == expected

    def test_a_section_of_cash(self):
        content = f"Account: 7\n{TABLE}\nCash\nCurrency,Amount\nCAD,5\nUSD,-6\n\nOptions\nSymbol,Contracts\nZB,3\n"
        assert read(content, HELD) == ["7 ZA 1 .", "7 ZB 3 .", "7 . 5 CAD", "7 . -6 USD"]

    @pytest.mark.parametrize("after", ["ZB,1,2", TABLE.replace("ZA", "ZB")])
    def test_a_title_that_is_not_understood(self, after):
        assert "Row 3: The title “Jane Doe” is not understood" in refusal(f"{TABLE}Jane Doe\n{after}")

    @pytest.mark.parametrize("lone", ["ZB", "USD", "ZB 270319C30.00"])
    @pytest.mark.parametrize("after", ["", "ZC,1,2"])
    def test_a_lone_ticker_is_a_row(self, lone, after):
        assert read(f"{TABLE}{lone}\n{after}", "symbol quantity")[1] == f"{lone} ."

    def test_a_name_is_not_a_total(self):
        assert len(read("Symbol,Description,Quantity\nTTE,Total Energies,1\nTotal Energy,,2\nTOTAL,,3", "symbol")) == 2

    def test_a_name_that_starts_like_a_label_is_a_row(self):
        content = "Symbol,Quantity\nSource Energy,1\nNet liquidation value,900\nCAN 3.25 2035"
        assert read(content, "symbol") == ["SOURCE ENERGY", "CAN 3.25 2035"]

    def test_a_total_of_cash_is_not_lost(self):
        assert read("Symbol,Quantity,Value\nZA,1,2\nTotal cash,,7", "kind quantity") == [". 1", "cash 7"]

    def test_an_error_names_the_files_own_row_and_header(self):
        assert "Row 4, column Qty (quantity)" in refusal("Account: 7\n\nSymbol,Qty\nZA,x1\n")


class TestWorkbooks:
    def test_cash_on_another_sheet(self):
        content = workbook(
            Notes="Hello", Holdings="Account,Symbol,Quantity\nA,ZA,1", Cash="Account,Currency,Balance\nA,USD,5"
        )
        assert read(content, HELD) == ["A ZA 1 .", "A . 5 USD"]
        assert "Sheet “Cash” seems to hold cash" in notes(content, sheet="Holdings")

    @pytest.mark.parametrize("other", ["Account,Settled cash\nA,5", "Who,Funds\nA,5", "Currency,Balance\nCAD,5\nCAD,9"])
    def test_cash_that_is_not_understood(self, other):
        content = workbook(Holdings=TABLE, Cash=other)
        assert "Sheet “Cash”" in refusal(content)
        assert len(read(content, HELD, sheet="Holdings")) == 1


class TestTwice:
    ROWS = [f"A,Z{letter},1\n" for letter in "ABCDEF"]
    HEADER = "Account,Symbol,Quantity\n"

    @pytest.mark.parametrize(
        "rows",
        [
            ROWS * 2,
            sorted(ROWS * 2),
            sorted(ROWS[:2] * 3),
            [*ROWS, *ROWS[1:5]],
            [*ROWS[:2], HEADER, *ROWS[2:4], HEADER, *ROWS[:2]],
        ],
    )
    def test_a_copy_is_refused_until_the_rows_are_told_apart(self, rows):
        assert "twice" in refusal(self.HEADER + "".join(rows))
        numbered = [
            f"Row,{row}" if row == self.HEADER else f"{at},{row}" for at, row in enumerate([self.HEADER, *rows])
        ]
        assert len(read("".join(numbered), "symbol")) == len(rows) - rows.count(self.HEADER)

    @pytest.mark.parametrize("rows", [ROWS[:1] * 2, ROWS[:1] * 9, [*ROWS, *ROWS[:2]]])
    def test_a_few_equal_rows_add_up(self, rows):
        table = opened(self.HEADER + "".join(rows))
        assert len(list(table)) == len(rows)
        assert "are the same" in str(table.cautions[0])

    def test_the_same_rows_in_two_accounts_are_no_copy(self):
        assert read(f"Account 1\n{TABLE}Account 2\n{TABLE}", "account") == ["1", "2"]

    def test_a_long_file_sorted(self):
        assert "twice" in refusal(self.HEADER + "".join(f"{n},ZA,1\n" * 2 for n in range(12_000)))


def test_memory_does_not_grow_with_the_file(tmp_path):
    def peak(rows):
        path = tmp_path / "long.csv"
        path.write_text("Account,Symbol,Quantity,Note\n" + "".join(f"{n},ZA,1,x{n}\n" for n in range(rows)))
        tracemalloc.start()
        assert sum(1 for _ in PortfolioTable(path)) == rows
        try:
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(36_000) < peak(12_000) + 1_000_000
