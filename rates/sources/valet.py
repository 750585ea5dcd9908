"""The Bank of Canada's Valet downloads, in CSV and JSON, in English or French."""

import csv
import io
import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from rates.sources.headings import VALET, Heading, Layout, symbol_of
from rates.sources.prices import PriceFile
from rates.sources.tables import read_columns
from tabular.cells import RawRow, fold
from tabular.conventions import Conventions
from tabular.problems import BadFile
from tabular.sheets import Sheet
from tabular.wording import Message

_LEGACY_LABEL = re.compile(r"([A-Z]{3})_(NOON|CLOSE|MIDI)")
# The legacy files give a forward, or an official peg, the same label as the market's spot rate.
_NOT_SPOT = re.compile(r"\d|forward|terme|\((local|locale|fixed|fixe)\)", re.IGNORECASE)
_LONGEST_PREAMBLE = 2000


def read_csv(sheet: Sheet, conventions: Conventions, only: str | None) -> PriceFile | None:
    """Read a Valet CSV download, or return None if the sheet has no block of observations."""
    rows, described = sheet.rows(), {}
    for number, cells in rows:
        if _title(cells) == "observations":
            break
        if number > _LONGEST_PREAMBLE:
            return None
        if len(cells) >= 3:
            described[cells[0].strip()] = (cells[1].strip(), cells[2])
    else:
        return None
    block: list[RawRow] = []
    for row in rows:
        if _title(row.cells) in ("errors", "erreurs"):
            break
        if block or any(row.cells):
            block.append(row)
    if not block or not any(fold(cell) == "date" for cell in block[0].cells):
        return None
    return _read([row.cells for row in block], described, conventions, only, rows_above=block[0].number - 1)


def read_json(content: bytes, only: str | None) -> PriceFile:
    """Read a Valet JSON download. A problem's row is the observation's place in the list."""
    try:
        document = json.loads(content, parse_float=str, parse_int=str)
        observations = document["observations"]
        details = document.get("seriesDetail", {})
        described = {
            name: (str(each.get("label", "")), str(each.get("description", ""))) for name, each in details.items()
        }
        names = list(dict.fromkeys(name for each in observations for name in each if name != "d"))
        block = [[each["d"], *(_value(each.get(name)) for name in names)] for each in observations]
    except (ValueError, RecursionError):
        raise BadFile.because(Message("The file starts like JSON, but is cut short or damaged.")) from None
    except (KeyError, TypeError, AttributeError):
        raise BadFile.because(Message("This JSON is not a list of observations from the Bank of Canada.")) from None
    if not block:
        return PriceFile(VALET)
    return _read([["date", *names], *block], described, Conventions(decimal_mark="point"), only, rows_above=-1)


def _value(cell: Any) -> Any:
    return None if cell is None else cell.get("v")


def _title(cells: list[str]) -> str:
    return fold(cells[0]) if cells and not any(map(str.strip, cells[1:])) else ""


def _read(
    block: list[list[str]],
    described: Mapping[str, tuple[str, str]],
    conventions: Conventions,
    only: str | None,
    rows_above: int,
) -> PriceFile:
    text = io.StringIO()
    csv.writer(text, delimiter="\t").writerows(block)
    layout = Layout(VALET, _headings(map(str.strip, block[0]), described))
    conventions = replace(conventions, encoding="utf-8", sheet="")
    found = read_columns(text.getvalue().encode(errors="replace"), layout, conventions, only)
    for closes in found.series.values():
        closes.update({day: close._replace(row=close.row + rows_above) for day, close in closes.items()})
    found.problems = [replace(problem, row=problem.row and problem.row + rows_above) for problem in found.problems]
    return found


def _headings(names: Iterable[str], described: Mapping[str, tuple[str, str]]) -> list[Heading]:
    headings: dict[str, Heading] = {}
    for name in names:
        label, description = described.get(name, ("", ""))
        if (legacy := _LEGACY_LABEL.fullmatch(label)) and not _NOT_SPOT.search(description):
            if legacy[1] not in headings or legacy[2] == "CLOSE":
                headings[legacy[1]] = Heading(name, legacy[1])
        elif (symbol := symbol_of(name)) != name.upper():
            headings.setdefault(symbol, Heading(name, symbol))
    if not headings:
        raise BadFile.because(
            Message("The file has no daily rate in Canadian dollars per unit. Download a series such as FXUSDCAD.")
        )
    return list(headings.values())
