"""Statements that hold several reports, each as a stream of records: Interactive Brokers' and OFX."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from margin.portfolio.layouts.sections import names_of
from margin.portfolio.layouts.terms import folded, is_filled
from tabular.cells import RawRow, fold
from tabular.delimited import TextSheet
from tabular.markup import Element, sgml_tree, xml_elements
from tabular.problems import BadFile
from tabular.sheets import Sheet
from tabular.wording import Message

_FLEX_MARKS = {"BOF", "BOA", "BOS", "EOS", "EOA", "EOF", "MSG"}
_FLEX_ONLY = {"ClientAccountID", "CurrencyPrimary", "FXRateToBase"}
_FLEX_LIKE = {"AssetClass", "MarkPrice", "PositionValue", "LevelOfDetail", "UnderlyingSymbol", "ReportDate", "Conid"}
_FLEX_LIKE |= {"CostBasisPrice", "ListingExchange"}
_FLEX_NAMES = folded(",".join(_FLEX_ONLY | _FLEX_LIKE)) | folded("Symbol, Quantity, EndingCash, Description, Currency")
# Other reports have a symbol and a quantity too.
_NOT_POSITIONS = folded(
    "TradeDate, TradePrice, TradeID, TransactionID, TransactionType, Buy/Sell, Amount, ExDate, PayDate, PriorMtmPnl, "
    "DateTime, Proceeds, FXCurrency, CloseQuantity, PrevCloseQuantity, Direction, ActionID, ValueDate, SettleDate"
)


class Record(NamedTuple):
    number: int
    report: str
    names: tuple[str, ...]
    cells: list[str]
    section: int = 0  # the row of its header


def _record(number: int, report: str, cells: dict[str, str], section: int = 0) -> Record:
    return Record(number, report, tuple(cells), list(cells.values()), section)


def is_activity(rows: Sequence[RawRow]) -> bool:
    sections = ("Statement", "Account Information", "Open Positions")
    return any(row.cells[1:2] == ["Header"] and row.cells[0] in sections for row in rows)


def activity_records(sheet: Sheet) -> Iterator[Record]:
    headers: dict[str, tuple[int, tuple[str, ...]]] = {}
    for row in sheet.rows():
        report, sort, *cells = [*names_of(row), "", ""]
        if sort == "Header":
            headers[report] = row.number, tuple(names_of(row)[2:])
        elif sort == "Data" and report in headers:
            section, names = headers[report]
            if names[:2] == ("Field Name", "Field Value"):
                yield _record(row.number, report, {cells[0]: ", ".join(filter(None, cells[1:]))})
            else:
                yield Record(row.number, report, names, row.cells[2:], section)
        elif report == "Open Positions" and sort not in ("Total", "SubTotal", "Notes"):
            raise _no_header(row.number)


def is_flex(rows: Sequence[RawRow]) -> bool:
    for _, cells in rows:
        if cells[:1] == ["BOF"] or (cells[:1] == ["HEADER"] and cells[1:2] in (["POST"], ["CRTT"], ["ACCT"])):
            return True
        if _FLEX_ONLY.intersection(cells):
            return True
        # Without those, every header must be one of its own, or a firm's own file would lose its other columns.
        plain = {"Symbol", "Quantity", "Description", "Multiplier", "Strike", "Expiry", "Put/Call", "Side", ""}
        plain |= {"SubCategory", "AccountAlias", "Model", "CUSIP", "ISIN", "Currency"}
        if _FLEX_LIKE.intersection(cells) and (_FLEX_LIKE | plain).issuperset(cells):
            return True
    return False


def flex_records(sheet: Sheet) -> Iterator[Record]:
    header: Record | None = None
    for row in sheet.rows():
        number, cells = row
        if not any(map(is_filled, cells)):
            continue
        if cells[0] in _FLEX_MARKS and (not header or header.cells or len(cells) != len(header.names)):
            if cells[0] == "BOA" and cells[1:]:
                yield _record(number, "BOA", {"accountId": cells[1]})
            elif cells[0] == "BOF" and cells[5:]:
                yield _record(number, "BOA", {"toDate": cells[5]})
        elif cells[0] == "HEADER" and cells[1:]:
            header = Record(number, cells[1], tuple(names_of(row)[2:]), cells[:2])
        elif header and header.cells:
            if cells[:2] != ["DATA", header.report]:
                raise _no_header(number)
            yield Record(number, header.report, header.names, cells[2:], header.number)
        elif len(_FLEX_NAMES.intersection(map(fold, cells))) > 1 or cells[0] in _FLEX_ONLY:
            header = Record(number, _flex_report(cells), tuple(names_of(row)), [])
        elif header:
            yield Record(number, header.report, header.names, cells, header.number)
        else:
            raise _no_header(number)


def _flex_report(names: list[str]) -> str:
    """Return the code of a report that has none, from its headers."""
    said = set(map(fold, names))
    if "endingcash" in said:
        return "CRTT"
    if said.isdisjoint(_NOT_POSITIONS):
        if said & {"quantity", "position", "markprice", "positionvalue"}:
            return "POST"
        if "symbol" in said and said & {"multiplier", "expiry", "strike"}:
            return "SECU"
        if "symbol" not in said and said & {"accounttype", "customertype", "dateopened", "name"}:
            return "ACCT"
    return ", ".join(names[:4]) + " …"


def _no_header(row: int) -> BadFile:
    return BadFile.because(Message("This row is under no header of its own report. Export the file again."), row)


def flex_xml_records(sheet: TextSheet) -> Iterator[Record]:
    statements = 0
    for element in xml_elements(sheet.chunks()):
        statements += element.tag == "FlexStatement"
        if element.attributes and element.tag not in ("FlexQueryResponse", "FlexStatements"):
            yield _record(element.line, element.tag, dict(element.attributes), statements)


def ofx_records(sheet: TextSheet) -> Iterator[Record]:
    root = sgml_tree(sheet.chunks())
    if not any(each.is_closed for each in root.all("OFX")):
        raise BadFile.because(Message("The file is damaged or cut short. Export it again."))
    securities = [each for listed in root.all("SECLIST") for each in listed.children]
    tickers = {cells.get("UNIQUEID"): cells.get("TICKER", "") for cells in map(_leaves, securities)}
    for security in securities:
        # An option names its underlying by a second identifier.
        underlying = next((tickers.get(second.text) for _, second in pairwise(security.all("UNIQUEID"))), "")
        yield _record(security.line, "SECLIST", _leaves(security) | {"UNDERLYING": underlying or ""})
    for section, statement in enumerate(root.all("INVSTMTRS")):
        own = [each for each in statement.children if each.text or each.tag == "INVACCTFROM"]
        yield _record(statement.line, statement.tag, _leaves(Element("", 0, children=own)))
        for part in statement.children:
            if part.tag == "INVPOSLIST":
                for each in part.children:
                    yield _record(each.line, part.tag, {"POSITION": each.tag} | _leaves(each), section)
            elif part not in own:
                yield _record(part.line, part.tag, _leaves(part))
    for other in (*root.all("STMTRS"), *root.all("CCSTMTRS")):
        yield _record(other.line, other.tag, {})


def _leaves(element: Element) -> dict[str, str]:
    """Return the first text of each tag. Amounts beside an ORIGCURRENCY are already converted, so it is left out."""
    found: dict[str, str] = {}
    for child in element.children:
        if child.tag != "ORIGCURRENCY":
            for tag, text in ({child.tag: child.text} if child.text else _leaves(child)).items():
                found.setdefault(tag, text)
    return found
