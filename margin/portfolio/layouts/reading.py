"""The steps from an opened file to its one row of headers, and the checks that may stop it on the way."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from margin.portfolio.layouts.arrangement import Arrangement
from margin.portfolio.layouts.blocks import Remarks
from margin.portfolio.layouts.cash import cash_among, settled_cash
from margin.portfolio.layouts.headings import QUANTITIES
from margin.portfolio.layouts.meanings import settle
from margin.portfolio.layouts.opening import Opened
from margin.portfolio.layouts.statements import BrokerStatement, placed_cash
from margin.portfolio.layouts.survey import Survey
from margin.portfolio.layouts.unread import unread_columns, unread_remarks, unread_titles
from tabular.columns import Column
from tabular.headers import BadHeader, Header
from tabular.problems import BadFile, Problem, quoted
from tabular.wording import Message


def checked_header(opened: Opened, findings: Remarks, columns: Sequence[Column], defaults: Mapping[str, str]) -> Header:
    """Return the file's one row of headers. Raises `BadFile`, or `BadHeader` where a mapping would help."""
    survey = Survey(opened.reader.blocks(findings))
    arrangement = Arrangement(opened, findings, survey, defaults)
    is_statement = isinstance(opened.reader, BrokerStatement)
    is_of_positions = any(heading.has(QUANTITIES) for heading in opened.reader.headings)
    problems: list[Problem] = []
    if not is_statement:
        for heading, profile in survey.profiles.items():
            settle(heading, profile, opened.headers, findings)
            problems += unread_columns(heading, profile, opened.headers, defaults)
            problems += unread_remarks(heading, profile, defaults)
    if is_of_positions:
        survey.repeats.check()
        findings.cautions += survey.repeats.cautions
    if is_statement and "quantity" in opened.headers.columns:
        arrangement.cash = placed_cash(findings, survey.values("account"), defaults)
    elif is_of_positions and not problems:
        _take_titles(arrangement)
    header = arrangement.header()
    for heading in opened.reader.headings:
        problems += replace(header, row=heading.row, names=heading.names, keys=heading.keys).problems(())
    problems += replace(header, names=[], keys=[], given=frozenset(header.found)).problems(columns)
    if problems:
        raise BadHeader(problems, header)
    if is_statement and not header.has_rows:
        raise BadFile.because(
            Message("The statement holds no positions and no cash. Export it with its open positions.")
        )
    _tell(arrangement)
    return header


def _take_titles(arrangement: Arrangement) -> None:
    findings, survey, defaults = arrangement.findings, arrangement.survey, arrangement.defaults
    if not survey.values("account") and "account" not in defaults:
        listed = sorted(filter(None, {*findings.accounts, *(cash.account for cash in findings.cash)}))
        if len(listed) > 1:
            cause = Message("The file lists several accounts, and its positions name none. Give them a column account.")
            raise BadFile.because(cause)
        findings.everywhere |= {"account": listed[0]} if listed else {}
    speaks_of_cash = findings.cash or any(doubt.matter == "cash" for doubt in findings.doubts)
    held = list(cash_among(arrangement.positions())) if speaks_of_cash else []
    if problems := list(unread_titles(findings, survey, defaults, has_cash=bool(held or findings.cash))):
        raise BadFile(problems)
    arrangement.cash = settled_cash(findings, held, survey, arrangement.opened.layout, defaults)
    for cash in arrangement.cash:
        if not cash.sheet:
            findings.note(
                Message(
                    "Row {row} was read as cash: {amount} {code}.",
                    row=cash.row,
                    amount=quoted(cash.amount),
                    code=cash.currency,
                )
            )


def _tell(arrangement: Arrangement) -> None:
    findings, layout = arrangement.findings, arrangement.opened.layout
    if layout.name:
        findings.notes.insert(0, Message("The file was read in this layout: {name}.", name=layout.name))
    for column, text in findings.everywhere.items():
        findings.note(
            Message(
                "The file gives the {column} of every row that has none: “{text}”.", column=column, text=quoted(text)
            )
        )
    if findings.skipped:
        findings.note(Message("These rows were taken as titles or footers: {rows}", rows=findings.skipped_rows))
    headers = arrangement.opened.headers
    for heading in arrangement.survey.profiles if not layout.name else ():
        for name, key in zip(heading.names, heading.keys, strict=True):
            if key and headers.claims(name).get(key):
                findings.note(
                    Message(
                        "“{name}” was read as {column}, for want of a better header.", name=quoted(name), column=key
                    )
                )
