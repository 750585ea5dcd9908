"""The declared layouts: their samples, and the variations that the samples do not show."""

import csv
import io
import re
from datetime import date

import pytest

from margin.portfolio.columns import COLUMNS
from tabular.problems import BadFile
from tabular.reader import Table
from tests.margin.portfolio.layouts.reading import SAMPLES, notes, opened, read, refusal, sample

FIGURES = "quantity price currency"
SHARES, CALLS, US_CALLS, FUTURE = "300 33.81 CAD", "-3 0.5 CAD", "-2 2.81 USD", "1 635.88 CAD"
CASH = ["5000 . CAD", "1000 . USD"]


@pytest.mark.parametrize(
    ("name", "layout", "has_day", "expected"),
    [
        ("ibkr-flex-positions.csv", "Flex CSV", False, [SHARES, CALLS, US_CALLS, FUTURE]),
        ("ibkr-flex.xml", "Flex XML", True, [SHARES, CALLS, CALLS, US_CALLS, FUTURE, *CASH]),
        ("ibkr-activity.csv", "Activity", True, [SHARES, CALLS, US_CALLS, FUTURE, *CASH]),
        ("ofx-investment.ofx", "OFX", True, [SHARES, "-3 0.50 CAD", CASH[0]]),
        ("wealthsimple.csv", "Wealthsimple", True, [SHARES, "12.3456 19.65 CAD", US_CALLS, *reversed(CASH)]),
        ("rbc-holdings.csv", "RBC", True, [SHARES, US_CALLS]),
        ("quebec-fr-positions.csv", "Québec", False, ["300 33.81000 CAD", "40 52.91000 USD"]),
        ("schwab-positions.csv", "Schwab", True, ["200 52.91 USD", US_CALLS, ". . USD"]),
        ("fidelity-positions.csv", "Fidelity", True, ["1000.00 . USD", "200 52.91 USD", US_CALLS, "0.00 . USD"]),
        ("tastytrade.csv", "tastytrade", False, [US_CALLS, "1 0.65 USD"]),
        (
            "questrade-summary.xlsx",
            "Questrade",
            False,
            ["300.00000 33.8100 CAD", "-3.00000 0.5000 CAD", "5000.00 . CAD", "1000.00 . USD"],
        ),
    ],
)
def test_each_sample(name, layout, has_day, expected):
    table = opened(SAMPLES / name)
    assert layout in table.layout
    assert table.day == (date(2026, 11, 23) if has_day else None)
    assert read(SAMPLES / name, FIGURES) == expected


def without(content, *headers):
    rows, saved = list(csv.reader(io.StringIO(content))), io.StringIO()
    csv.writer(saved).writerows(
        [cell for name, cell in zip(rows[0], row, strict=True) if name not in headers] for row in rows
    )
    return saved.getvalue()


class TestInteractiveBrokers:
    FLEX = sample("ibkr-flex-positions.csv")
    TRADES = "ClientAccountID,Symbol,TradeDate,Quantity\nBOR-1001,ZABI,20261120,300\n"
    BALANCES = "ClientAccountID,CurrencyPrimary,EndingCash\nBOR-1001,BASE_SUMMARY,9\nBOR-1001,USD,7\n"

    @pytest.mark.parametrize("header", next(csv.reader(io.StringIO(FLEX))))
    def test_any_column_may_be_absent(self, header):
        assert len(read(without(self.FLEX, header), "quantity")) == 4

    def test_a_few_columns_are_enough(self):
        assert read("Symbol,Quantity,MarkPrice,Multiplier\nZA,1,2,1\n", "price unit") == ["2 1"]

    def test_several_reports(self):
        content = f'"MSG","A notice"\n{self.TRADES}{self.FLEX}{self.BALANCES}'
        assert read(content, FIGURES) == [SHARES, CALLS, US_CALLS, FUTURE, "7 . USD"]
        assert "not read: ClientAccountID, Symbol, TradeDate" in notes(content)

    def test_records_with_their_codes(self):
        def coded(code, report):
            header, *rows = report.splitlines()
            return "\n".join(
                [f"BOS,{code}", f"HEADER,{code},{header}", *(f"DATA,{code},{row}" for row in rows), "EOS\n"]
            )

        reports = (
            coded("TRNT", self.TRADES)
            + coded("POST", without(self.FLEX, "ClientAccountID"))
            + coded("CRTT", self.BALANCES)
        )
        content = f"BOF,BOR-1001,Query,3,20261123,20261123\nBOA,BOR-1001\n{reports}EOA\nEOF\n"
        assert read(content, "account quantity") == [f"BOR-1001 {each}" for each in (300, -3, -2, 1, 7)]
        assert opened(content).day == date(2026, 11, 23)

    def test_a_rate_is_read_only_where_the_base_is_shown_to_be_canadian(self):
        assert read(self.FLEX, "currency_price") == [".", ".", "1.4362", "."]
        in_us_dollars = self.FLEX.replace('"CAD","1"', '"CAD","0.6963"').replace('"1.4362"', '"1"')
        assert set(read(in_us_dollars, "currency_price")) == {"."}

    def test_a_mapping_wins_over_the_layout(self):
        content = self.FLEX.replace('"10143","33.81"', '"10143","30"')
        assert read(content, "price side", mapping={"CostBasisPrice": "price", "Side": ""})[0] == "30 ."

    def test_a_report_pasted_twice(self):
        assert "twice" in refusal(self.FLEX * 2)

    def test_terms_come_from_the_instrument_table(self):
        found = read(sample("ibkr-activity.csv"), "underlying kind strike expiry")
        assert (found[1], found[3]) == ("ZABI call 37 2027-03-20", "LRN20 . . 2027-03-19")

    @pytest.mark.parametrize(
        ("dropped", "expected"), [("Cash Report", CASH), ("Cash Report,Data,Ending Cash,(CAD|USD)", ["6436.2 . CAD"])]
    )
    def test_cash_from_what_is_left(self, dropped, expected):
        assert read(re.sub(rf"(?m)^{dropped}.*\n", "", sample("ibkr-activity.csv")), FIGURES)[4:] == expected

    def test_xml_with_a_declaration_on_one_line(self):
        prior = '<PriorPeriodPosition symbol="ZX" position="9"/></FlexStatement>'
        content = '<?xml version="1.0"?>' + sample("ibkr-flex.xml").replace("\n", "").replace("</FlexStatement>", prior)
        assert len(read(content, "quantity")) == 7

    def test_xml_that_is_cut_short_or_declares_entities(self):
        assert "cut short" in refusal(sample("ibkr-flex.xml")[:-30])
        assert "entities" in refusal('<!DOCTYPE FlexQueryResponse [<!ENTITY a "aa">]><FlexQueryResponse b="&a;"/>')

    def test_other_xml_and_other_tables_are_refused(self):
        assert "XML" in refusal('<?xml version="1.0"?><book/>')
        with pytest.raises(BadFile, match="XML"):
            Table(SAMPLES / "ibkr-flex.xml", COLUMNS)


class TestOfx:
    OFX = sample("ofx-investment.ofx")

    def test_version_2(self):
        closed = re.sub(r"<(\w+)>([^<\n]+)", r"<\1>\2</\1>", self.OFX[self.OFX.index("<OFX>") :])
        keys = "account symbol underlying kind strike expiry unit quantity"
        assert read(f'<?xml version="1.0"?>\n<?OFX OFXHEADER="200"?>\n{closed}', keys) == read(self.OFX, keys)

    def test_a_short_with_no_sign_and_an_empty_value(self):
        content = self.OFX.replace("<UNITS>-3", "<MEMO><UNITS>3").replace("-150", "150")
        assert read(content, "side quantity market_value")[1] == "short 3 -150"

    @pytest.mark.parametrize(("tag", "expected"), [("POSDEBT", "bond True"), ("POSMF", "mutual_fund .")])
    def test_bonds_and_funds(self, tag, expected):
        assert read(self.OFX.replace("POSSTOCK", tag), "security_type face_value")[0] == expected

    def test_an_unknown_type_is_not_dropped(self):
        assert "Row 16" in refusal(self.OFX.replace("POSSTOCK", "POSOTHER"))

    def test_a_position_in_another_currency(self):
        content = self.OFX.replace("<MKTVAL>10143", "<MKTVAL>10143<CURRENCY><CURRATE>1.4<CURSYM>USD</CURRENCY>")
        assert read(content, "currency") == ["USD", "CAD", "CAD"]

    def test_the_margin_balance(self):
        assert read(self.OFX.replace("<MARGINBALANCE>0", "<MARGINBALANCE>-800"), "quantity")[2:] == ["5000", "-800"]

    def test_cut_short(self):
        assert "cut short" in refusal(self.OFX[:900])


def test_schwab_with_all_accounts():
    _, _, table = sample("schwab-positions.csv").split("\n", 2)
    content = f'"Positions for All-Accounts as of 05:05 PM ET, 11/03/2026"\n\n"Roth ...001"\n{table}\n"Jane"\n{table}'
    assert read(content, "account") == ["Roth ...001"] * 3 + ["Jane"] * 3
    assert opened(content).day == date(2026, 11, 3)


def test_a_stated_default_wins_over_a_layouts():
    assert set(read(SAMPLES / "schwab-positions.csv", "currency", defaults={"currency": "CAD"})) == {"CAD"}


def test_fidelitys_pending_activity_one_column_early():
    content = sample("fidelity-positions.csv").replace(",,,,,$0.00,", ",,,,-$25.00,,")
    assert read(content, "kind quantity")[-1] == "cash -25.00"


def test_td_needs_the_currency_of_its_cash():
    content = sample("td-webbroker.csv").replace("ZBAT,CA", "ZBAT,US")
    assert "--set currency=" in refusal(sample("td-webbroker.csv"))
    assert read(content, "account currency", defaults={"currency": "CAD"}) == [
        f"BOR-1001 {c}" for c in ("CAD", "USD", "CAD")
    ]


def test_rbc_with_balances_above():
    content = (
        "Holdings Export as of Nov 23, 2026 at 5:05:00 pm ET\nAccount: 1001 - Margin\n\n"
        "Currency,Cash,Investments,Total\nCAD,50,100,150\nUSD,N/A,0,0\n\n"
        "Account,Product,Symbol/Name,Quantity,Currency,Last Price\n"
        "1001,ETFs,CASH HIGH INTEREST ETF,2,CAD,50\n1001,Options,CALL ZUSA 03/19/27 52.00 CHAMPLAIN,-1,USD,2\n"
    )
    assert read(content, "account symbol security_type quantity") == [
        "1001 CASH etf 2",
        "1001 . option -1",
        "1001 . . 50",
    ]


class TestBourse:
    KEYS = "symbol product kind strike price volatility"

    @pytest.mark.parametrize("absent", [(), ("Accrued Financing Value", "Accrued Financing Date", "CORRA Rate")])
    def test_options(self, absent):
        assert read(without(sample("mx-eod-options.csv").replace("22.9", "0"), *absent), self.KEYS) == [
            "ZABI 270320C37.00 ZABI call 37.00 0.50 21.4",
            "ZABI 270320P32.00 ZABI put 32.00 0.75 .",
            "ZABI . . . 33.81 .",
        ]

    def test_futures_over_several_days(self):
        content = sample("mx-eod-futures.csv").replace("2026-11-23,LRFM27,,LRF,,,", "2026-11-24,LRFM27,,LRF,,0,")
        assert read(content, f"date {self.KEYS}") == [
            "2026-11-23 LRFH27 LRF future . 635.88 .",
            "2026-11-24 LRFM27 LRF future . 636.40 .",
        ]
