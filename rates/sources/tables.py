"""Closes in a table: a column for each series (FRED's and the ECB's too), or a row for each close."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import islice
from typing import Any

from rates.sources.headings import ECB, TABLE, Heading, Layout, Quoted, layout_of, symbol_of
from rates.sources.prices import PriceFile
from tabular.cells import fold
from tabular.columns import Column, Date, Number, Text
from tabular.conventions import Conventions
from tabular.headers import Header, Vocabulary, find_header
from tabular.notation import Notation
from tabular.numbers import number_readings
from tabular.problems import BadFile, Problem
from tabular.reader import Table
from tabular.sheets import Sheet, Source
from tabular.wording import Message

_NO_QUOTE = {"", "na", "nd", "so", "null", "nan", "bankholiday", "holiday", "ferie", "jourferie", "notavailable"}


class Price(Number):
    """A price cell, which may say that the day has no quote: `.`, `N/A`, `ND` or `Bank holiday`."""

    def read(self, text: str, notation: Notation, column: str) -> Any:
        if not text[-1].isdigit() and fold(text) in _NO_QUOTE and not text.startswith("##"):
            return None
        return super().read(text, notation, column)


DATE = Column(
    "date",
    Date(),
    en=["Date", "Observation date", "Day", "Trade date", "Time period"],
    fr=["Date", "Jour"],
    required=True,
)
SERIES = Column(
    "series",
    Text(max_length=24, upper=True),
    en=["Series", "Symbol", "Currency", "Underlying", "Ticker", "Code"],
    fr=["Série", "Symbole", "Devise", "Sous-jacent", "Valeur sous-jacente"],
)
CLOSE = Column(
    "close",
    Price(),
    en=["Close", "Closing price", "Price", "Value", "Rate", "Exchange rate", "Settlement price"],
    fr=["Cours de clôture", "Clôture", "Cours", "Prix", "Valeur", "Taux", "Taux de change"],
)
COLUMNS = (DATE, SERIES, CLOSE)


def read_table(source: Source, sheets: Sequence[Sheet], conventions: Conventions, only: str | None) -> PriceFile:
    # A title such as "Prices" must not pass for the header, so the header is the row that names the date.
    mapping = {name: key for name, key in conventions.mapping.items() if key in ("", DATE.key)}
    header = find_header(sheets, [DATE], Vocabulary([DATE], mapping))
    vocabulary = Vocabulary(COLUMNS, conventions.mapping)
    keys = {name: vocabulary.key(name) for name in header.names if name}
    if CLOSE.key in keys.values():
        return _read_rows(Table(source, COLUMNS, conventions), only)
    names = [name for name, key in keys.items() if key is None]
    first_rows = [row.cells for row in islice(header.sheet.rows(), header.row + 20) if row.number >= header.row]
    layout = layout_of(
        names,
        trailing_delimiter=len(first_rows[0]) > len(header.names),
        dollar_is_one=_dollar_is_one(header, first_rows[1:]),
    )
    return read_columns(source, layout, conventions, only)


def read_columns(source: Source, layout: Layout, conventions: Conventions, only: str | None) -> PriceFile:
    headings = [heading for heading in layout.headings if only in (None, heading.symbol)]
    if not headings:
        raise no_such_series(only, [heading.symbol for heading in layout.headings])
    names = {heading.name for heading in headings}
    if layout.base and any(heading.quoted is not Quoted.IN_DOLLARS for heading in headings):
        names.add(layout.base)
    table = Table(source, [DATE, *(Column(name, Price()) for name in sorted(names))], conventions)
    prices = PriceFile(layout.source)
    for row, values in table:
        base = values.get(layout.base or "")
        for heading in headings:
            if (price := _in_dollars(heading, values[heading.name], base)) is not None:
                prices.add(heading.symbol, values["date"], price, row, heading.name)
    prices.problems += table.problems
    prices.notes += table.notes if only is None else []
    if layout.source == ECB:
        prices.notes.append(Message("The rates were read as units per euro, and crossed through the CAD column."))
    return prices


def no_such_series(wanted: str | None, symbols: Sequence[str]) -> BadFile:
    if wanted is None or not symbols:
        return BadFile.because(Message("The file holds no close."))
    return BadFile.because(
        Message("The file has no series {name}. It has: {names}.", name=wanted, names=", ".join(sorted(symbols)))
    )


def _read_rows(table: Table, only: str | None) -> PriceFile:
    prices, column = PriceFile(TABLE), table.column_name(CLOSE.key)
    unnamed = None if SERIES.key in table.header.found else only
    if unnamed is None and SERIES.key not in table.header.found:
        cause = Message("The closes name no series. Add this column, or head theirs with the symbol, such as USD.")
        raise BadFile([Problem(table.header.row, SERIES.key, cause)])
    for row, values in table:
        if values["close"] is None:
            continue
        if name := values["series"] or unnamed:
            prices.add(symbol_of(name), values["date"], values["close"], row, column)
        else:
            table.refuse(row, SERIES.key, Message("A value is required."))
    prices.problems += table.problems
    prices.notes += table.notes
    return prices


def _in_dollars(heading: Heading, price: Decimal | None, base: Decimal | None) -> Decimal | None:
    if price is None or heading.quoted is Quoted.IN_DOLLARS or price <= 0:
        return price
    if base is None:
        return None
    return base * price if heading.quoted is Quoted.IN_BASE else base / price


def _dollar_is_one(header: Header, rows: list[list[str]]) -> bool:
    at = next((index for index, name in enumerate(header.names) if symbol_of(name) == "CAD"), None)
    readings = [number_readings(cells[at].strip()) for cells in rows if at is not None and at < len(cells)]
    return any(readings) and all(1 in reading.values() for reading in readings if reading)
