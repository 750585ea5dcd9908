"""Tells a file's layout from its content, and finds the sheet and the row where its positions start."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import islice

from margin.portfolio.layouts import known, records
from margin.portfolio.layouts.blocks import Doubt, Remarks
from margin.portfolio.layouts.headings import INSTRUMENTS, TYPES, Headers
from margin.portfolio.layouts.layout import GENERAL, Layout
from margin.portfolio.layouts.sections import Sections, header_keys, heads_positions
from margin.portfolio.layouts.statements import BrokerStatement
from margin.portfolio.layouts.terms import is_number
from tabular.cells import RawRow, words
from tabular.columns import Column
from tabular.conventions import Conventions
from tabular.delimited import TextSheet
from tabular.headers import SEARCHED_ROWS, find_header, several_sheets
from tabular.problems import BadFile, quoted
from tabular.sheets import Sheet, Source, open_sheets, stated_sheets
from tabular.wording import Message

_FLEX_XML = re.compile(rb"\s*(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)*<(!DOCTYPE\s+)?FlexQueryResponse\b", re.DOTALL)
_OFX = re.compile(rb"\s*(OFXHEADER\s*:|(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)?<\??OFX\b)", re.IGNORECASE | re.DOTALL)
_OF_CASH = {"cash", "encaisse", "liquidites", "especes", "balance", "balances", "solde", "soldes"}


@dataclass(slots=True)
class Opened:
    layout: Layout
    headers: Headers
    sheet: Sheet
    reader: Sections | BrokerStatement
    unread_sheets: list[str] = field(default_factory=list)


def open_file(source: Source, columns: Sequence[Column], conventions: Conventions, findings: Remarks) -> Opened:
    """Open a file, find its layout and its positions, and read its other sheets. Raises `BadFile`."""
    headers = Headers(columns, conventions.mapping, GENERAL)
    every = open_sheets(source, conventions, headers.knows, takes_markup=_is_statement, every_sheet=True)
    if isinstance(text := every[0], TextSheet) and _is_statement(start := text.start()):
        layout, read = (
            (known.OFX, records.ofx_records) if _OFX.match(start) else (known.FLEX_XML, records.flex_xml_records)
        )
        return Opened(layout, headers, text, BrokerStatement(partial(read, text), layout, headers, findings))
    sheets = stated_sheets(every, conventions)
    tops = [(sheet, list(islice(sheet.rows(), SEARCHED_ROWS))) for sheet in sheets]
    layout = GENERAL
    for sheet, rows in [top for top in tops if not top[0].hidden] or tops:
        for shown, declared, reader in (
            (records.is_activity, known.ACTIVITY, records.activity_records),
            (records.is_flex, known.FLEX_CSV, records.flex_records),
        ):
            if shown(rows):
                statement = BrokerStatement(partial(reader, sheet), declared, headers, findings)
                return Opened(declared, headers, sheet, statement, [each.name for each in every if each is not sheet])
        candidates = [row for row in rows if not any(cell[:1].isdigit() and cell[-1:].isdigit() for cell in row.cells)]
        if found := next((each for each in known.TABLES if each.is_shown_by(rows, candidates)), None):
            layout, headers = found, Headers(columns, conventions.mapping, found)
            break
    sheet, first = _start(tops, headers)
    opened = Opened(layout, headers, sheet, Sections(sheet, headers, layout, first, is_main=True))
    for other in every:
        if other is not sheet:
            _read_other(other, opened, findings, is_left_out=other.hidden or bool(conventions.sheet))
    return opened


def _is_statement(start: bytes) -> bool:
    return bool(_FLEX_XML.match(start) or _OFX.match(start))


def _start(tops: Sequence[tuple[Sheet, list[RawRow]]], headers: Headers) -> tuple[Sheet, int]:
    starts = []
    for sheet, rows in tops:
        headed = [(row, keys) for row in rows if heads_positions(keys := header_keys(row, headers))]
        # A summary above the positions may count contracts, but names no instrument.
        headed = [each for each in headed if each[1] & (INSTRUMENTS | TYPES)]
        if headed:
            first = headed[0][0].number
            has_rows = any(any(row.cells) for row in islice(sheet.rows(), first, None))
            starts.append((sheet, first, has_rows))
    starts = [start for start in starts if start[2]] or starts
    starts = [start for start in starts if not start[0].hidden] or starts
    if len(starts) > 1:
        raise several_sheets([start[0] for start in starts])
    if starts:
        return starts[0][:2]
    header = find_header([sheet for sheet, _ in tops], (), headers)
    return header.sheet, header.row


def _read_other(sheet: Sheet, opened: Opened, findings: Remarks, *, is_left_out: bool) -> None:
    """Take the cash and the accounts' facts from a sheet that is not that of the positions."""
    found = Remarks()
    if "quantity" in opened.headers.columns:
        try:
            list(Sections(sheet, opened.headers, opened.layout, None, is_main=False).blocks(found))
        except BadFile:
            if not is_left_out:
                raise
    doubts = [doubt for doubt in found.doubts if doubt.matter == "loan" or (doubt.matter == "cash" and not found.cash)]
    if (
        "quantity" in opened.headers.columns
        and not (found.cash or doubts or found.has_balances)
        and _OF_CASH.intersection(words(sheet.name))
    ):
        figured = (row for row in sheet.rows() if any(is_number(cell.strip()) for cell in row.cells))
        doubts = [
            Doubt("cash", row.number, ", ".join(filter(None, row.cells)), sheet.name) for row in islice(figured, 1)
        ]
    if is_left_out or not (found.cash or doubts):
        opened.unread_sheets.append(sheet.name)
        if found.cash or doubts:
            findings.cautions.append(
                Message("Sheet “{name}” seems to hold cash, and was not read.", name=quoted(sheet.name))
            )
        return
    findings.cash += found.cash
    findings.doubts += doubts
    findings.accounts |= found.accounts
    findings.note(Message("Cash was read from sheet “{name}”.", name=quoted(sheet.name)))
