"""Opens a portfolio file, in any layout, as one table of the portfolio columns."""

from collections.abc import Sequence
from datetime import date

from margin.portfolio.columns import COLUMNS
from tabular.columns import Column
from tabular.conventions import UNSTATED, Conventions
from tabular.reader import Table
from tabular.sheets import Source


class PortfolioTable(Table):
    """`day` is the business day that the file states outside its rows, such as in its title."""

    def __init__(
        self, source: Source, columns: Sequence[Column] = COLUMNS, conventions: Conventions = UNSTATED
    ) -> None:
        super().__init__(source, columns, conventions)
        self.day: date | None = None
