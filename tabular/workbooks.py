"""Excel workbooks as rows of text.

A cell's format is part of its meaning: 1 shown as 100 % is not 1 %, and 7 shown as 007 is an account number.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache, partial
from typing import Any, BinaryIO

from tabular import problems
from tabular.cells import Broken, RawRow, Stored
from tabular.problems import BadFile
from tabular.wording import Message

# Shared text is held in memory whole, as are a legacy workbook's sheets.
MAX_LOADED_BYTES = 256 * 1024**2


@dataclass(frozen=True, slots=True)
class WorkbookSheet:
    name: str
    hidden: bool
    _cells: Callable[[], Iterable[list[str]]]
    encoding = ""
    delimiter = ""

    def rows(self) -> Iterator[RawRow]:
        with _refusing_damage():
            for number, cells in enumerate(self._cells(), 1):
                problems.check_row(number, cells)
                yield RawRow(number, cells)


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except BadFile:
        raise
    # The libraries raise whatever the damage happens to cause.
    except Exception as error:
        cause = Message("The workbook is damaged, locked by a password, or not Excel's. Save it again as .xlsx or CSV.")
        raise BadFile.because(cause) from error


def _check_size(size: int, limit: int) -> None:
    if size > limit:
        cause = Message("Unpacked, the workbook is larger than {limit} MB. Save it as CSV.", limit=limit // 1024**2)
        raise BadFile.because(cause)


def xlsx_sheets(opener: Callable[[], BinaryIO]) -> list[WorkbookSheet]:
    with _refusing_damage():
        with opener() as stream, zipfile.ZipFile(stream) as archive:
            parts = archive.infolist()
            streamed = [part for part in parts if "worksheets/" in part.filename]
            _check_size(sum(part.file_size for part in parts), problems.MAX_UNPACKED_BYTES)
            _check_size(sum(part.file_size for part in parts if part not in streamed), MAX_LOADED_BYTES)
            has_formulas = any(_has_formulas(archive, part) for part in streamed)
            stream.seek(0)
            packed = stream.read()
        values = _load(packed, data_only=True)
        formulas = _load(packed, data_only=False) if has_formulas else None
        return [
            WorkbookSheet(
                sheet.title,
                sheet.sheet_state != "visible",
                partial(_xlsx_cells, sheet, formulas[sheet.title] if formulas else None),
            )
            for sheet in values.worksheets
        ]


def _has_formulas(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> bool:
    with archive.open(part) as stream:
        end = b""
        while chunk := stream.read(1 << 20):
            if any(tag in end + chunk for tag in (b"</f>", b":f>")):
                return True
            end = chunk[-3:]
    return False


def _load(packed: bytes, *, data_only: bool) -> Any:
    from openpyxl import load_workbook

    warnings.filterwarnings("ignore", module="openpyxl")
    book = load_workbook(io.BytesIO(packed), read_only=True, data_only=data_only, keep_links=False)
    sheet: Any
    for sheet in book.worksheets:
        # Some programs declare a smaller sheet than they write, which would hide its last rows.
        sheet.reset_dimensions()
    return book


def _xlsx_cells(sheet: Any, formulas: Any) -> Iterator[list[str]]:
    written = formulas.iter_rows() if formulas else None
    for row in sheet.iter_rows():
        cells = [_xlsx_text(cell) for cell in row]
        for index, cell in enumerate(next(written) if written else ()):
            if cell.data_type == "f" and row[index].value is None and row[index].data_type != "str":
                cells[index] = Broken(cell.value if isinstance(cell.value, str) else "=")
        yield cells


def _xlsx_text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str):
        return Broken(value) if cell.data_type == "e" else value.replace("_x000D_", "\r")
    return _text(value, cell.number_format)


def xls_sheets(opener: Callable[[], BinaryIO]) -> list[WorkbookSheet]:
    import xlrd

    with _refusing_damage(), opener() as stream:
        content = stream.read(MAX_LOADED_BYTES + 1)
        _check_size(len(content), MAX_LOADED_BYTES)
        book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return Broken(xlrd.error_text_from_code.get(cell.value, "#N/A"))
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return _text(moment.time() if cell.value < 1 else moment, "")
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            return _text(cell.value, book.format_map[book.xf_list[cell.xf_index].format_key].format_str or "")
        return str(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)

    def cells(sheet: Any) -> Iterator[list[str]]:
        return ([text(cell) for cell in row] for row in sheet.get_rows())

    return [WorkbookSheet(sheet.name, bool(sheet.visibility), partial(cells, sheet)) for sheet in book.sheets()]


@lru_cache(maxsize=10_000, typed=True)
def _text(value: object, number_format: str) -> str:
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time.min else value.isoformat(" ")
    if isinstance(value, bool | timedelta) or not isinstance(value, int | float):
        return str(value)
    # Excel keeps 15 digits; those beyond are the noise of binary fractions.
    number = Decimal(f"{value:.15g}")
    if not number.is_finite():
        return Broken(number)
    signs = re.sub(r'"[^"]*"|[\\_*].|\[[^]]*]', "", number_format)
    if "%" in signs:
        return Stored(f"{number.scaleb(2):f}%")
    if re.fullmatch(r"00+", number_format) and number == int(number):
        return Stored(f"{int(number):0{len(number_format)}}")
    if re.fullmatch(r"0+([- ]0+)+", layout := re.sub(r'[\\"]', "", number_format)) and number == abs(int(number)):
        digits = f"{int(number):0{layout.count('0')}}"
        if len(digits) == layout.count("0"):
            return layout.replace("0", "{}").format(*digits)
    return Stored(f"{number:f}")
