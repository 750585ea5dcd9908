"""Opens a portfolio file, in any layout, as one table of the portfolio columns."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property

from margin.portfolio.columns import COLUMNS
from margin.portfolio.layouts.blocks import Remarks
from margin.portfolio.layouts.days import stated_day
from margin.portfolio.layouts.opening import open_file
from margin.portfolio.layouts.reading import checked_header
from margin.portfolio.layouts.terms import EMPTY
from tabular.columns import Column, Text
from tabular.conventions import UNSTATED, Conventions
from tabular.defaults import stated_defaults, with_defaults
from tabular.reader import Table
from tabular.sheets import Source
from tabular.wording import Message


class PortfolioTable(Table):
    """A portfolio file, opened as one table.

    `day` is the business day that the file states outside its rows, such as in its title.

    `layout` names the publisher's layout, and is "" for any other. Opening goes through the whole file once.
    """

    def __init__(
        self, source: Source, columns: Sequence[Column] = COLUMNS, conventions: Conventions = UNSTATED
    ) -> None:
        self._findings = findings = Remarks()
        opened = open_file(source, columns, conventions, findings)
        layout = opened.layout
        conventions = replace(conventions, date_order=conventions.date_order or layout.date_order)
        stated = stated_defaults(conventions, opened.headers)
        defaults = {key: text for key, text in layout.defaults.items() if key in opened.headers.columns} | stated
        filled = with_defaults(columns, defaults, conventions)
        header = checked_header(opened, findings, filled, defaults)
        self._start(header, filled, conventions, defaults, opened.unread_sheets)
        self.layout = layout.name
        self.day: date | None = stated_day(findings, self._notation, has_column="date" in header.keys)

    @property
    def notes(self) -> list[Message]:
        return self._findings.notes + super().notes

    @cached_property
    def cautions(self) -> list[Message]:
        return self._findings.cautions + super().cautions

    def _is_empty(self, column: Column, cell: str) -> bool:
        if (
            isinstance(column.type, Text)
            and not column.type.upper
            and column.key not in ("listed_on", "rating", "issuer")
        ):
            return False
        if cell == "NA":
            return not isinstance(column.type, Text) and column.key != "symbol"
        return cell.lower() in EMPTY and (column.key, cell) != ("side", "-")
