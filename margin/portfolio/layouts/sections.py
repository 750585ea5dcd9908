"""The general reader: goes down a sheet, and tells its positions from its headers, titles, balances and totals."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from margin.portfolio.layouts.balances import Balances, balances_heading
from margin.portfolio.layouts.blocks import BLOCK_ROWS, Block, Cash, Doubt, Remarks
from margin.portfolio.layouts.headings import INSTRUMENTS, QUANTITIES, TYPES, Headers, Heading
from margin.portfolio.layouts.layout import Layout
from margin.portfolio.layouts.scopes import Scopes
from margin.portfolio.layouts.terms import cash_label, folded, is_contract, is_filled, is_number, is_ticker
from margin.portfolio.layouts.titles import Title, is_label, is_whole_label, names_a_group, read_title
from margin.portfolio.words import currency_named
from tabular.cells import RawRow, Totals, fold, words
from tabular.columns import Number
from tabular.sheets import Sheet
from tabular.wording import Message

_TOTAL = re.compile(r"(?P<before>.*?)\b(?:grand ?|sub ?|sous ?)?tota(?:ls?|ux|le)\b(?P<after>.*)")
_TRADE_DAYS = folded("trade date, transaction date, activity date, exec time, date de transaction, date d'opération")
_TRADE_MARKS = folded("transaction type, activity type, trans code, pos effect, type de transaction, type d'opération")
_TERMS = INSTRUMENTS | {"kind", "strike", "expiry", "price"}


@dataclass(frozen=True, slots=True)
class _Columns:
    """A heading as it was first read. Its keys may change once its cells are seen, and every pass must cut alike."""

    heading: Heading
    keys: tuple[str | None, ...]
    figures: list[int]  # where a row of data has a number


class Sections:
    """A sheet read as blocks of rows, anew at each call of `blocks`.

    `first` is the row of the first headers, if any.
    """

    def __init__(self, sheet: Sheet, headers: Headers, layout: Layout, first: int | None, *, is_main: bool) -> None:
        self.sheet, self.headers, self.layout, self.first, self.is_main = sheet, headers, layout, first, is_main
        self._known: dict[tuple[str, ...], _Columns] = {}

    def blocks(self, findings: Remarks) -> Iterator[Block]:
        return _Pass(self, findings).blocks()

    @property
    def headings(self) -> list[Heading]:
        return [each.heading for each in self._known.values()]

    def columns(self, row: RawRow) -> _Columns:
        names = names_of(row)
        if tuple(names) not in self._known:
            heading = self.headers.heading(row.number, names)
            figures = [at for at, key in enumerate(heading.keys) if key in QUANTITIES] or [
                at for at, key in enumerate(heading.keys) if key and isinstance(self.headers.columns[key].type, Number)
            ]
            self._known[tuple(names)] = _Columns(heading, tuple(heading.keys), figures)
        return self._known[tuple(names)]


def names_of(row: RawRow) -> list[str]:
    names = [cell.strip() for cell in row.cells]
    while names and not names[-1]:
        names.pop()
    return names


def header_keys(row: RawRow, headers: Headers) -> set[str]:
    """Return the keys that a row names, if it may be a row of headers."""
    filled = [cell.strip() for cell in row.cells if cell.strip()]
    if sum(map(headers.knows, filled)) < 2 or any(is_number(cell) and not headers.knows(cell) for cell in filled):
        return set()
    return set(filter(None, headers.keys(filled)))


def heads_positions(keys: set[str]) -> bool:
    return len(keys) > 1 and not keys.isdisjoint(QUANTITIES)


class _Pass:
    def __init__(self, sections: Sections, findings: Remarks) -> None:
        self._sections, self._findings = sections, findings
        self._sheet = "" if sections.is_main else sections.sheet.name
        self._columns: _Columns | None = None
        self._balances: Balances | None = None
        self._scopes = Scopes()
        self._is_of_cash = cash_label(sections.sheet.name, or_balance=True) is not None
        # What such a row is depends on what follows it: a header, a position, or the end.
        self._waiting: list[RawRow] = []
        self._top: set[str] = set()
        self._last_title = ""
        self._section = 0
        self._in_trades = False
        self._rows: list[RawRow] = []
        self._ready: list[Block] = []

    def blocks(self) -> Iterator[Block]:
        figure = -1
        for row in self._sections.sheet.rows():
            cells = row.cells
            # Nearly every row of a long file passes this test, which is all that it costs.
            if (
                0 <= figure < len(cells)
                and cells[figure][-1:].isdigit()
                and (filled := len(cells) - cells.count("")) > 1
                and "ota" not in "".join(cells).lower()
                and not ((filled < 4 or cells[0][-1:] == ":") and is_label(cells[0]))
            ):
                self._rows.append(row)
            else:
                self._take(row)
                is_plain = (
                    self._columns and self._columns.figures and not (self._waiting or self._balances or self._in_trades)
                )
                figure = self._columns.figures[0] if self._columns and is_plain else -1
            if len(self._rows) >= BLOCK_ROWS or self._ready:
                self._close()
                yield from self._ready
                self._ready.clear()
        self._settle("end")
        self._close()
        yield from self._ready

    def _close(self) -> None:
        if self._rows and self._columns:
            self._ready.append(Block(self._columns.heading, self._section, self._scopes.given, self._rows))
            self._rows = []
            self._scopes.has_rows = True

    def _take(self, row: RawRow) -> None:
        filled = {at: cell.strip() for at, cell in enumerate(row.cells) if is_filled(cell)}
        if not filled:
            self._balances = self._balances if self._balances and not self._balances.has_rows else None
        elif self._columns and self._heads_trades(row, filled):
            # Its title says nothing of the positions.
            self._waiting = [
                each
                for each in self._waiting
                if each is not self._waiting[-1] or len(_filled(each)) > 1 or read_title(_filled(each)).cash
            ]
            self._settle("end")
            self._close()
            self._in_trades = True
            self._findings.skip(row.number)
            self._findings.note(Message("The table of transactions at row {row} was left out.", row=row.number))
        elif (
            self._in_trades
            and len(filled) > 2
            and not self._is_heading(row, filled)
            and not self._balances_heading(row)
        ):
            pass
        elif self._is_heading(row, filled):
            self._in_trades = False
            self._settle("header")
            self._close()
            self._columns, self._balances, self._section = self._sections.columns(row), None, row.number
        elif len(filled) > 1 and (balances := self._balances_heading(row)):
            self._settle("header")
            self._close()
            self._balances, self._findings.has_balances, self._in_trades = balances, True, False
            balances.given = self._scopes.given
            self._scopes.leave_cash()
        elif self._balances and len(filled) > 1 and self._balances.take(row, self._findings):
            pass
        else:
            self._balances = None
            self._take_body(row, filled)

    def _is_heading(self, row: RawRow, filled: Mapping[int, str]) -> bool:
        first = self._sections.first
        if first is None or row.number <= first:
            return row.number == first
        if self._columns and names_of(row) == self._columns.heading.names:
            return True
        keys = header_keys(row, self._sections.headers)
        if len(filled) > 2 and is_label(row.cells[0]) and row.cells[0].rstrip().endswith(":"):
            return False
        # Words such as Option and Long are both headers and values, but a row of values has few of them.
        is_mostly_known = 2 * len(keys) > len(filled) or not any(re.search(r"\d", cell) for cell in filled.values())
        has_instrument = len(keys) > 1 and not keys.isdisjoint(INSTRUMENTS - {"description"})
        return is_mostly_known and (heads_positions(keys) or (has_instrument and 2 * len(keys) > len(filled)))

    def _heads_trades(self, row: RawRow, filled: Mapping[int, str]) -> bool:
        """A statement may list the period's transactions after its positions, which already include them."""
        names = set(map(fold, filled.values()))
        if names.isdisjoint(_TRADE_DAYS) or names.isdisjoint(_TRADE_MARKS):
            return False
        is_as_first = not _TRADE_MARKS.isdisjoint(map(fold, self._sections.headings[0].names))
        return not is_as_first and "market_value" not in header_keys(row, self._sections.headers)

    def _balances_heading(self, row: RawRow) -> Balances | None:
        if any(is_number(cell.strip()) for cell in row.cells):
            return None
        is_of_cash = self._is_of_cash or any(read_title(_filled(each)).is_of_cash for each in self._waiting[-1:])
        return balances_heading(
            names_of(row), self._sections.headers, self._sheet, is_of_cash, is_above=not self._columns
        )

    def _take_body(self, row: RawRow, filled: Mapping[int, str]) -> None:
        if self._columns and (label := self._total_label(filled)) is not None:
            self._settle("row")
            self._take_total(row, label, filled)
        elif not self._columns or len(filled) == 1 or self._is_labelled(filled):
            self._waiting.append(row)
            if len(self._waiting) > BLOCK_ROWS:
                self._settle("row")
        else:
            self._settle("row")
            self._rows.append(row)

    def _key(self, at: int) -> str | None:
        return self._columns.keys[at] if self._columns and at < len(self._columns.keys) else None

    def _total_label(self, filled: Mapping[int, str]) -> str | None:
        """Return the other words of a total's label. "Total Energy" beside a quantity is a holding."""
        for at, cell in filled.items():
            found = _TOTAL.fullmatch(" ".join(words(cell))) if "ota" in cell.lower() else None
            others = {self._key(other) for other in filled if other != at}
            if not found or not _TERMS.isdisjoint(others) or (is_ticker(cell) and cell != "TOTAL"):
                continue
            rest = f"{found['before']} {found['after']}".strip()
            is_known = rest in ("", "general", "generaux") or names_a_group(rest) or fold(rest) == self._last_title
            is_known |= fold(rest) in map(fold, self._scopes.given.values())
            if is_known or others.isdisjoint(QUANTITIES) or self._key(at) not in INSTRUMENTS | {"account"}:
                return rest
        return None

    def _take_total(self, row: RawRow, label: str, filled: Mapping[int, str]) -> None:
        amounts = [cell for cell in filled.values() if is_number(cell)]
        if (currency := cash_label(label)) is not None and amounts:
            values = [cell for at, cell in filled.items() if self._key(at) == "market_value"]
            cells = {self._key(at): cell for at, cell in filled.items() if "ota" not in cell.lower()}
            account = cells.get("account") or self._scopes.given.get("account", "")
            currency = currency or cells.get("currency") or self._scopes.given.get("currency", "")
            self._findings.cash.append(Cash(row.number, account, currency, (values or amounts)[0], is_total=True))
        self._rows.append(RawRow(row.number, Totals(row.cells)))

    def _is_labelled(self, filled: Mapping[int, str]) -> bool:
        """Tell whether a row among the positions is a label with its value."""
        (at, label), *others = filled.items()
        if (label.endswith(":") and len(others) == 1) or (":" in label and is_label(label.partition(":")[0])):
            return True
        if self._key(at) in TYPES or is_ticker(label):
            return False
        if cash_label(label) is not None:
            # A converted value is not the balance in its own currency.
            if self._columns and "value_currency" in self._columns.heading.given and cash_label(label):
                return False
            return len(others) == 1 or (len(others) == 2 and any(currency_named(cell) for _, cell in others))
        if len(others) == 1 and self._key(others[0][0]) in QUANTITIES and is_number(others[0][1]):
            return is_whole_label(label)
        if len(others) == 1 and is_label(label):
            return not (
                self._key(at) == "account" and self._key(others[0][0]) in INSTRUMENTS and is_ticker(others[0][1])
            )
        # A sentence that was not quoted is cut at its commas.
        is_text = not any(is_number(cell) or is_ticker(cell) for cell in filled.values())
        return is_text and len(label.split()) > 3 and read_title(list(filled.values())).is_prose

    def _settle(self, before: str) -> None:
        """Read the rows that were waiting, now that a "header", a "row" or the "end" has come."""
        waiting, self._waiting = self._waiting, []
        for row in waiting:
            cells = _filled(row)
            title = read_title(cells)
            is_last = row is waiting[-1]
            if self._columns and len(cells) == 1 and self._is_lone_value(row, title, before if is_last else "title"):
                self._rows.append(row)
                continue
            if self._sections.layout.titles_are_accounts and before == "header" and is_last and not title.day:
                title = Title(title.text, {"account": title.text})
            self._apply(row, title, is_footer=before == "end" and self._columns is not None)

    def _is_lone_value(self, row: RawRow, title: Title, before: str) -> bool:
        """Tell a position that lacks its other cells from a title. It goes on as a row, and is refused there."""
        key = self._key(next(at for at, cell in enumerate(row.cells) if is_filled(cell)))
        text, is_meant = title.text, bool(title.given or title.is_prose)
        if is_contract(text) or is_number(text):
            return before != "header" or is_contract(text)
        if is_ticker(text) and (key in INSTRUMENTS or not is_meant):
            is_word = is_meant and "account" not in title.given and (len(text) > 4 or text == "LONG")
            return not (is_word or (is_meant and before == "header"))
        is_name = not title.is_understood and not title.day and not is_meant and fold(text) not in self._top
        if is_name and before == "end":
            return key is not None and (len(text.split()) < 3 or (text.isupper() and any(map(str.isdigit, text))))
        # Where every row names its account, a name under the symbols is no account's.
        return (
            is_name
            and before == "row"
            and key in INSTRUMENTS
            and "account" in (self._columns.keys if self._columns else ())
        )

    def _apply(self, row: RawRow, title: Title, *, is_footer: bool) -> None:
        findings, number = self._findings, row.number
        if not (self._sections.is_main or title.cash or title.doubts & {"cash", "loan"} or title.is_of_cash):
            title = Title(title.text, {key: text for key, text in title.given.items() if key == "account"})
        doubts, self._last_title = set(title.doubts), fold(title.text)
        if not self._columns:
            self._top.add(fold(title.text))
            if self._sections.is_main and _looks_held(row) and not (title.given or title.cash or title.is_prose):
                doubts.add("position")
        elif not (title.is_understood or is_footer or fold(title.text) in self._top or title.day):
            doubts.add("account")
        findings.doubts += [Doubt(matter, number, title.text, self._sheet) for matter in sorted(doubts)]
        if title.day:
            findings.days.setdefault(title.day, number)
        findings.export_day = findings.export_day or title.export_day
        if is_footer:
            findings.everywhere |= title.everywhere | {k: v for k, v in title.given.items() if k.endswith("currency")}
        elif title.given or title.everywhere or not title.is_understood:
            self._close()
            self._section = number
            for key, text in self._scopes.enter(title.everywhere | title.given).items():
                if self._sections.is_main:
                    findings.note_given(number, key, text)
        given = self._scopes.given
        findings.cash += [
            Cash(number, given.get("account", ""), currency or given.get("currency", ""), amount, self._sheet)
            for currency, amount in title.cash
        ]
        if self._columns:
            findings.skip(number)


def _filled(row: RawRow) -> list[str]:
    return [cell.strip() if type(cell) is str else cell for cell in row.cells if is_filled(cell)]


def _looks_held(row: RawRow) -> bool:
    cells = _filled(row)
    return any(map(is_number, cells)) and any(is_ticker(cell) and not currency_named(cell) for cell in cells[:3])
