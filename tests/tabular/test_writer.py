import io
from datetime import date
from decimal import Decimal

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tabular import writer
from tabular.columns import Column, Date, Number, PerCent, YesNo
from tabular.reader import Table
from tabular.wording import Percent

COLUMNS = [
    Column("day", Date(), required=True),
    Column("name"),
    Column("amount", Number()),
    Column("rate", PerCent()),
    Column("flag", YesNo()),
]
HEADERS = [column.key for column in COLUMNS]
rows = st.tuples(
    st.dates(date(1971, 1, 1), date(2100, 1, 1)),
    st.none() | st.text("=+-@'\",; \n\téA07", min_size=1, max_size=8).map(str.strip).filter(bool),
    st.none() | st.builds(Decimal.scaleb, st.integers(-(10**11), 10**11).map(Decimal), st.integers(-9, 0)),
    st.none() | st.decimals(0, 100, places=3).map(Percent),
    st.none() | st.booleans(),
)


def written(extension, rows, language="en"):
    if extension == "csv":
        return b"".join(writer.csv_chunks(HEADERS, rows, language))
    buffer = io.BytesIO()
    writer.write_xlsx(buffer, HEADERS, rows, language, title="Prices: a/b")
    return buffer.getvalue()


@pytest.mark.parametrize(("extension", "language"), [("csv", "en"), ("csv", "fr"), ("xlsx", "fr")])
@settings(derandomize=True, database=None, deadline=None, max_examples=40)
@given(st.lists(rows, min_size=1, max_size=8))
def test_what_is_written_reads_back_unchanged(extension, language, rows):
    table = Table(written(extension, rows, language), COLUMNS)
    assert [tuple(row.values.values()) for row in table] == rows


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1"])
def test_text_never_becomes_a_formula(text):
    assert written("csv", [[text, -1]]).decode().endswith(f"\n'{text},-1\r\n")
    cell = openpyxl.load_workbook(io.BytesIO(written("xlsx", [[text]]))).active["A2"]
    assert (cell.value, cell.data_type) == (text, "s")


def test_a_number_too_long_for_excel_is_not_rounded():
    row = [date(2005, 1, 1), None, Decimal("123456789012.123456789")]
    assert [each.values["amount"] for each in Table(written("xlsx", [row]), COLUMNS)] == [row[2]]


def test_rows_beyond_a_sheet_go_on_to_the_next(monkeypatch):
    monkeypatch.setattr(writer, "SHEET_ROWS", 3)
    book = openpyxl.load_workbook(io.BytesIO(written("xlsx", [[number] for number in range(5)])))
    assert [[cell.value for cell in sheet["A"]] for sheet in book] == [["day", 0, 1], ["day", 2, 3], ["day", 4]]
