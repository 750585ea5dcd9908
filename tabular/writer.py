"""The one way out: CSV and Excel in which users' text stays text, and which the reader reads back unchanged.

Cells may be text, `int`, `Decimal`, `Percent`, `bool`, dates, times or None. Anything else is written as its text.
"""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, time
from decimal import Decimal
from itertools import chain, islice
from typing import IO, Any

from tabular.batches import batches
from tabular.wording import Money, Percent

CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
SHEET_ROWS = 1_048_576
_FORMULA = re.compile(r"'*\s*[-=+@]")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def csv_chunks(headers: Sequence[object], rows: Iterable[Sequence[object]], language: str = "en") -> Iterator[bytes]:
    """Yield a CSV file in UTF-8 with its mark, as Excel needs. French has semicolons and decimal commas."""
    french = language.startswith("fr")
    buffer = io.StringIO("\ufeff")
    buffer.seek(1)
    writer = csv.writer(buffer, delimiter=";" if french else ",")
    for batch in batches(chain([headers], rows), 1000):
        writer.writerows([_csv_text(value, french) for value in row] for row in batch)
        yield buffer.getvalue().encode(errors="replace")
        buffer.seek(0)
        buffer.truncate()


def _csv_text(value: object, french: bool) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return _yes_or_no(value, french)
    if isinstance(value, int):
        return str(value)
    if isinstance(value, Decimal):
        text = _unambiguous(value).replace(".", ",") if french else f"{value:f}"
        return f"{text}%" if isinstance(value, Percent) else text
    if isinstance(value, datetime):
        return value.isoformat(" ", "seconds")
    text = str(value)
    return f"'{text}" if _FORMULA.match(text) else text


def _unambiguous(value: Decimal) -> str:
    """Write a decimal so that it cannot be read as thousands: 1,205 becomes 1,2050."""
    return f"{value:f}0" if value.as_tuple().exponent == -3 else f"{value:f}"


def _yes_or_no(value: bool, french: bool) -> str:
    return (("no", "yes"), ("non", "oui"))[french][value]


def write_xlsx(
    target: IO[bytes],
    headers: Sequence[object],
    rows: Iterable[Sequence[object]],
    language: str = "en",
    *,
    title: str = "",
    text_columns: Iterable[int] = (),
) -> None:
    """Write an Excel workbook.

    Rows beyond a sheet's capacity go on to another. What is later typed in `text_columns` keeps its zeros.
    """
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    french = language.startswith("fr")
    name = re.sub(r"[][\\/*?:']", " ", _NOT_IN_XML.sub("", title))[:28].strip() or "Table"
    as_text = set(text_columns)
    remaining = iter(rows)
    first = list(islice(remaining, 1))
    while True:
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "A2"
        heading = [_text_cell(sheet, str(header)) for header in headers]
        for index, cell in enumerate(heading):
            cell.font = Font(bold=True)
            dimensions = sheet.column_dimensions[get_column_letter(index + 1)]
            dimensions.width = max(14, len(cell.value) + 3)
            if index in as_text:
                dimensions.number_format = "@"
        sheet.append(heading)
        for row in chain(first, islice(remaining, SHEET_ROWS - 2)):
            sheet.append([_xlsx_cell(sheet, value, french) for value in row])
        if not (first := list(islice(remaining, 1))):
            break
    book.save(target)


def _xlsx_cell(sheet: Any, value: object, french: bool) -> Any:
    if isinstance(value, bool):
        return _yes_or_no(value, french)
    if isinstance(value, int | Decimal):
        return _number_cell(sheet, value)
    if isinstance(value, datetime | time):
        return value.replace(tzinfo=None)
    if value is None or isinstance(value, date):
        return value
    return _text_cell(sheet, str(value))


def _number_cell(sheet: Any, value: int | Decimal) -> Any:
    from openpyxl.cell import WriteOnlyCell

    # Excel would round a longer number.
    if len("".join(map(str, Decimal(value).as_tuple().digits)).rstrip("0")) > 15:
        return _text_cell(sheet, _csv_text(value, french=False))
    if not isinstance(value, Percent | Money):
        return value
    cell = WriteOnlyCell(sheet, float(value / 100 if isinstance(value, Percent) else value))
    cell.number_format = "0.00##%" if isinstance(value, Percent) else "#,##0.00"
    return cell


def _text_cell(sheet: Any, text: str) -> Any:
    from openpyxl.cell import WriteOnlyCell

    cell = WriteOnlyCell(sheet, _NOT_IN_XML.sub("\ufffd", text))
    cell.data_type = "s"
    if _FORMULA.match(text):
        # Keeps it text even after someone edits the cell.
        cell.quotePrefix = True
    return cell
