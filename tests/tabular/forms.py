"""One table, saved in each of the ways that people save them."""

import csv
import io
import re
from datetime import date
from decimal import Decimal

import openpyxl
import xlwt

from tabular.wording import Percent

FRENCH_MONTHS = "janv. févr. mars avr. mai juin juill. août sept. oct. nov. déc.".split()  # noqa: SIM905


def plain(value):
    return "" if value is None else f"{value}%" if isinstance(value, Percent) else str(value)


def english(value):
    if isinstance(value, date):
        return f"{value:%d-%b-%Y}"
    if isinstance(value, Decimal | int) and not isinstance(value, Percent):
        digits = f"{abs(Decimal(value)):,.4f}"
        return f"({digits})" if value < 0 else f"${digits}"
    return plain(value)


def french(value):
    if isinstance(value, date):
        return f"{value.day} {FRENCH_MONTHS[value.month - 1]} {value.year}"
    if isinstance(value, Decimal | int):
        digits = f"{Decimal(value):,.4f}".translate(str.maketrans(",.", "\xa0,"))
        return f"{digits}\xa0%" if isinstance(value, Percent) else digits
    return plain(value)


def text(rows, show=plain, encoding="utf-8", start="", **dialect):
    buffer = io.StringIO()
    csv.writer(buffer, **dialect).writerows([show(value) for value in row] for row in rows)
    return (start + buffer.getvalue()).encode(encoding)


def xlsx(*sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for index, rows in enumerate(sheets, 1):
        sheet = book.create_sheet(f"Sheet{index}")
        for number, row in enumerate(rows, 1):
            for column, value in enumerate(row, 1):
                cell = sheet.cell(number, column, value / 100 if isinstance(value, Percent) else value)
                if isinstance(value, Percent):
                    cell.number_format = "0.0%"
                elif isinstance(value, str):
                    cell.data_type = "s"
    return saved(book)


def xls(*sheets):
    book = xlwt.Workbook()
    styles = {Percent: xlwt.easyxf(num_format_str="0.0%"), date: xlwt.easyxf(num_format_str="dd/mm/yyyy")}
    for index, rows in enumerate(sheets, 1):
        sheet = book.add_sheet(f"Sheet{index}")
        for number, row in enumerate(rows):
            for column, value in enumerate(row):
                style = styles.get(type(value), xlwt.Style.default_style)
                sheet.write(number, column, value / 100 if isinstance(value, Percent) else value, style)
    return saved(book)


def saved(book):
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _with_total(rows):
    figures = [1 if isinstance(value, Decimal | int) else None for value in rows[1][1:]]
    return [*rows, [], ["Total", *figures]]


def _with_headers(rows, change):
    return [[change(header) for header in rows[0]], *rows[1:]]


NOTES = [["Read me"], ["Exported by the back office"]]
FORMS = {
    "clean": text,
    "semicolons": lambda rows: text(rows, delimiter=";"),
    "tabs": lambda rows: text(rows, delimiter="\t"),
    "utf-8 mark": lambda rows: text(rows, encoding="utf-8-sig"),
    "utf-16": lambda rows: text(rows, encoding="utf-16", delimiter="\t"),
    "utf-16 big-endian, no mark": lambda rows: text(rows, encoding="utf-16-be"),
    "french excel": lambda rows: text(rows, french, "cp1252", delimiter=";"),
    "french with commas": lambda rows: text(rows, french),
    "accountant": lambda rows: text(rows, english),
    "unix lines": lambda rows: text(rows, lineterminator="\n"),
    "old mac lines": lambda rows: text(rows, lineterminator="\r"),
    "all quoted": lambda rows: text(rows, quoting=csv.QUOTE_ALL),
    "sep line": lambda rows: text(rows, start="sep=;\r\n", delimiter=";"),
    "titles": lambda rows: text([["Report, as of today"], [], *rows], delimiter=";"),
    "empty rows and columns": lambda rows: text([each for row in rows for each in ([None, *row, None], [None] * 3)]),
    "totals": lambda rows: text(_with_total(rows)),
    "reversed columns": lambda rows: text([row[::-1] for row in rows]),
    "shouted headers": lambda rows: text(_with_headers(rows, lambda name: f" {re.sub('_', '  ', name).upper()} ")),
    "xlsx": xlsx,
    "xlsx with notes and totals": lambda rows: xlsx(NOTES, [["Report"], [], *_with_total(rows)], NOTES),
    "xls": xls,
    "xls with notes and totals": lambda rows: xls(NOTES, [["Report"], [], *_with_total(rows)]),
}
