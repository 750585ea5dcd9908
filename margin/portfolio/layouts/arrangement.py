"""Lays the rows of every section, and the cash from outside them, under one row of headers."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from margin.portfolio.columns import ACCOUNT_COLUMNS
from margin.portfolio.layouts.blocks import Block, Cash, Remarks
from margin.portfolio.layouts.headings import QUANTITIES, TYPES, Heading
from margin.portfolio.layouts.opening import Opened
from margin.portfolio.layouts.sections import Sections
from margin.portfolio.layouts.survey import Survey
from margin.portfolio.layouts.terms import EMPTY, is_cash_word, is_filled, map_argument
from margin.portfolio.words import currency_named
from tabular.cells import RawRow, Totals, fold
from tabular.headers import Header
from tabular.problems import BadFile, quoted
from tabular.wording import Message

_OF_THE_ACCOUNT = ("participant", "date", "holder", "client_name", *(column.key for column in ACCOUNT_COLUMNS))
# A title or a header does not give these to a row that holds a currency, whose own name or sign tells them.
_NOT_OF_CURRENCIES = ("currency", "security_type", "listed_on", "face_value")
_CURRENCY_OPTION = re.compile(r"(USX|EUX)(?![A-Z])")


@dataclass
class Arrangement:
    opened: Opened
    findings: Remarks
    survey: Survey
    defaults: Mapping[str, str]
    cash: list[Cash] = field(default_factory=list)

    def header(self) -> Header:
        """Return the headers of all the sections. A key that has no header of its own has a column with no name."""
        reader, findings = self.opened.reader, self.findings
        headings = reader.headings
        first = headings[0] if headings else Heading(1, [], [])
        columns = list(zip(first.names, first.keys, strict=True))
        for heading in headings[1:]:
            columns += [each for each in zip(heading.names, heading.keys, strict=True) if each not in columns]
        read = {key for _, key in columns}
        added = [key for key in self.opened.headers.columns if key in self._added and key not in read]
        names = [name for name, _ in columns] + [""] * len(added)
        keys = [key for _, key in columns] + added
        is_plain = isinstance(reader, Sections) and self.survey.sections < 2 and len(headings) == 1
        is_plain &= not (self._added or self.opened.layout.rules or self.survey.has_totals or findings.skipped)
        is_plain &= not findings.has_balances
        return Header(
            self.opened.sheet,
            first.row,
            names,
            keys,
            titles=first.row - 1 if isinstance(reader, Sections) else 0,
            has_rows=bool(self.survey.profiles or self.cash),
            given=frozenset(self.defaults),
            arranged=None if is_plain else lambda: self._rows(names, keys),
        )

    def positions(self) -> Iterator[dict[str, str]]:
        """Yield the text of each row by key, with all that titles, headers and the layout add to it."""
        for block in self.opened.reader.blocks(Remarks()):
            given = self._given(block)
            for row in block.rows:
                if not isinstance(row.cells, Totals):
                    yield self._cells(block.heading, given, row)

    @cached_property
    def _added(self) -> set[str]:
        findings = self.findings
        keys = {*findings.everywhere, *(key for facts in findings.accounts.values() for key in facts)}
        keys |= {"currency_price"} if findings.rates else set()
        keys |= {"account"} if any(cash.account for cash in self.cash) else set()
        keys |= {"kind", "quantity", "currency"} if self.cash else set()
        for heading, profile in self.survey.profiles.items():
            keys |= {*heading.given, *heading.copied, *(key for key in profile.given if self._reaches(key, heading))}
        written = {key for rule in self.opened.layout.rules for key, text in rule.then.items() if text}
        written -= keys.union(*(heading.keys for heading in self.survey.profiles))
        for cells in self.positions() if written else ():
            keys.update(key for key in written if cells.get(key))
        return keys

    def _reaches(self, key: str, heading: Heading) -> bool:
        """Tell whether a title's value applies to the rows under a heading.

        A title gives way to a column, whose empty cell is more likely a slip than a reference to the title.
        """
        if not isinstance(self.opened.reader, Sections):
            return True
        if key == "security_type":
            return not heading.has(TYPES - {"class"})
        return not (key == "side" and heading.has(frozenset({"long", "short"}))) and (
            key != "account" or key not in heading.keys
        )

    def _given(self, block: Block) -> dict[str, str]:
        titled = {key: text for key, text in block.given.items() if self._reaches(key, block.heading)}
        return self.findings.everywhere | titled | block.heading.given

    def _cells(self, heading: Heading, given: Mapping[str, str], row: RawRow) -> dict[str, str]:
        cells = {key: cell for key, cell in zip(heading.keys, row.cells, strict=False) if key}
        if "currency" in heading.given and "price" in cells:
            _check_currency(heading, cells, row.number)
        for key, source in heading.copied.items():
            cells[key] = cells.get(source, "")
        if given:
            is_currency = isinstance(self.opened.reader, Sections) and _holds_currency(cells)
            for key, text in given.items():
                if not is_filled(cells.get(key, "")) and not (is_currency and key in _NOT_OF_CURRENCIES):
                    cells[key] = text
        if self.opened.layout.rules:
            cells = dict(zip(self._folded[heading], row.cells, strict=False)) | cells
        return self._completed(cells)

    @cached_property
    def _folded(self) -> dict[Heading, list[str]]:
        """The names by which a layout's rules may reach each heading's cells. A key is only ever its own column's."""
        keys = self.opened.headers.columns
        return {
            heading: ["" if (name := fold(each)) in keys else name for each in heading.names]
            for heading in self.opened.reader.headings
        }

    @cached_property
    def _types_are_titled(self) -> bool:
        has_column = any("account_type" in heading.keys for heading in self.survey.profiles)
        is_given = self.survey.values("account_type") or any(
            "account_type" in each for each in self.findings.accounts.values()
        )
        return bool(is_given) and not has_column and "account_type" not in self.defaults

    def _completed(self, cells: dict[str, str]) -> dict[str, str]:
        findings, account = self.findings, cells.get("account", "").strip()
        if findings.accounts:
            facts = findings.accounts.get(account) or findings.accounts.get("", {})
            if not account and len(findings.accounts) == 1:
                (facts,) = findings.accounts.values()
            cells |= {key: text for key, text in facts.items() if not is_filled(cells.get(key, ""))}
        if self._types_are_titled and not cells.get("account_type"):
            cells["account_type"] = "client"
            findings.note(Message("An account whose type is not stated was taken as a client's."))
        if findings.rates:
            cells["currency_price"] = findings.rates.get((account, cells.get("currency", "")), "")
        for rule in self.opened.layout.rules:
            rule.apply(cells)
        return cells

    def _rows(self, names: list[str], keys: list[str | None]) -> Iterator[RawRow]:
        places = {key: keys.index(key) for key in keys if key}
        owners: dict[str, dict[str, str]] = {cash.account: {} for cash in self.cash}

        def laid(cells: Mapping[str, str]) -> list[str]:
            row = [""] * len(keys)
            for key in cells.keys() & places.keys():
                row[places[key]] = cells[key]
            return row

        columns = list(zip(names, keys, strict=True))
        is_reworked = self.opened.layout.rules or self.findings.accounts or self.findings.rates or self.cash
        for block in self.opened.reader.blocks(Remarks()):
            heading, given = block.heading, self._given(block)
            width = len(heading.names)
            unread = {
                at: columns.index((name, None)) for at, name in enumerate(heading.names) if heading.keys[at] is None
            }
            is_as_written = heading.names == names and not (given or heading.copied or is_reworked)
            for row in block.rows:
                if is_as_written and type(row.cells) is list:
                    yield row
                    continue
                if isinstance(row.cells, Totals):
                    cells = {
                        key: cell
                        for key, cell in zip(heading.keys, row.cells, strict=False)
                        if key in self._summed and key
                    }
                    yield RawRow(row.number, Totals(laid(cells)))
                    continue
                cells = self._cells(heading, given, row)
                if owners.get(account := cells.get("account", "").strip()) == {}:
                    owners[account] = {key: cells[key] for key in _OF_THE_ACCOUNT if key in cells}
                arranged = laid(cells)
                for at, place in unread.items():
                    arranged[place] = row.cells[at] if at < len(row.cells) else ""
                yield RawRow(row.number, arranged + row.cells[width:])
        for cash in self.cash:
            cells = owners[cash.account] | {"account": cash.account, "currency": cash.currency, "quantity": cash.amount}
            yield RawRow(cash.row, laid(self._completed(cells) | {"kind": "cash"}))

    @cached_property
    def _summed(self) -> frozenset[str]:
        """The columns whose totals can be checked. Values may be converted, and lots count twice."""
        if self.survey.values("level"):
            return frozenset()
        is_mixed = (
            self.cash
            or self.opened.layout.name
            or len(self.survey.values("currency") | self.survey.values("listed_on")) > 1
        )
        return QUANTITIES if is_mixed else QUANTITIES | {"market_value"}


def _holds_currency(cells: Mapping[str, str]) -> bool:
    named = (cells.get("symbol") or cells.get("underlying") or cells.get("product") or "").strip()
    is_code = len(named) == 3 and currency_named(named) is not None
    return (
        is_code
        or bool(_CURRENCY_OPTION.match(named))
        or ("class" in cells and is_cash_word(cells["class"]) and bool(named))
    )


def _check_currency(heading: Heading, cells: Mapping[str, str], number: int) -> None:
    stated, own = heading.given["currency"], cells.get("currency", "").strip()
    is_priced = is_filled(cells["price"]) and not _holds_currency(cells)
    is_priced &= not any(is_cash_word(cells[key]) for key in TYPES if key in cells)
    if is_priced and own and own.lower() not in EMPTY and currency_named(own) != currency_named(stated):
        cause = Message(
            "The header says that prices are in {stated}, and this row that its currency is {own}. "
            "Mend the one that is wrong, or skip the column of currencies (--map {skip}).",
            stated=stated,
            own=quoted(own),
            skip=map_argument(heading.name("currency")),
        )
        raise BadFile.because(cause, number)
