"""Joins the reports of a statement: each position with its account and its contract's terms, and the cash."""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import cache

from margin.portfolio.layouts.blocks import BLOCK_ROWS, Block, Cash, Remarks
from margin.portfolio.layouts.headings import Headers, Heading
from margin.portfolio.layouts.layout import Holds, Layout, Report
from margin.portfolio.layouts.records import Record
from margin.portfolio.layouts.terms import is_filled, is_zero
from margin.portfolio.words import HOME_CURRENCY
from tabular.cells import RawRow, fold
from tabular.headers import header_name
from tabular.numbers import number_readings
from tabular.problems import BadFile, quoted
from tabular.wording import Message

_IN_THE_BASE = ("basesummary", "basecurrencysummary")
_fold = cache(fold)


class BrokerStatement:
    """A statement of several reports.

    All but the positions are read at once; each call of `blocks` reads the file again.
    """

    def __init__(
        self, records: Callable[[], Iterator[Record]], layout: Layout, headers: Headers, findings: Remarks
    ) -> None:
        self._records, self._layout, self._headers = records, layout, headers
        self._headings: dict[tuple[str, ...], Heading] = {}
        self._keys = {name: {fold(k): key for k, key in each.headers.items()} for name, each in layout.reports.items()}
        self._terms: dict[str, dict[str, str]] = {}
        self._bases: dict[str, str] = {}
        self._rates: dict[tuple[str, str], str] = {}
        cash: dict[Holds, list[tuple[Cash, str]]] = {Holds.CASH: [], Holds.CASH_AGAIN: []}
        for record, report, cells, context in self._read(findings):
            account = cells.get("account") or context.get("account", "")
            if report.holds is Holds.INSTRUMENTS:
                self._terms |= {cells[key]: cells for key in ("description", "symbol", "id") if key in cells}
            elif report.holds is Holds.ACCOUNT and "base_currency" in cells:
                self._bases[account] = cells["base_currency"]
            elif report.holds is Holds.POSITIONS and "rate_to_base" in cells:
                self._rates[account, cells.get("currency", "")] = cells["rate_to_base"]
            elif report.holds in cash:
                balance = Cash(record.number, account, (context | cells).get("currency", ""), cells.get("quantity", ""))
                cash[report.holds].append((balance, cells.get("margin_balance", "")))
            if report.holds is not Holds.POSITIONS and "date" in cells:
                findings.days.setdefault(re.split(r" - ", cells["date"])[-1], record.number)
        findings.accounts |= {account: {"base_currency": base} for account, base in self._bases.items()}
        self._take_rates(findings)
        self._reads_rates = bool(findings.rates)
        reported = {balance.account for balance, _ in cash[Holds.CASH]}
        self._take_cash(
            [*cash[Holds.CASH], *(each for each in cash[Holds.CASH_AGAIN] if each[0].account not in reported)], findings
        )

    @property
    def headings(self) -> list[Heading]:
        return list(self._headings.values())

    def blocks(self, findings: Remarks) -> Iterator[Block]:
        block: Block | None = None
        for record, report, cells, context in self._read(Remarks()):
            if report.holds is not Holds.POSITIONS:
                continue
            names = (cells.get(key, "") for key in ("id", "symbol", "description"))
            given = next((self._terms[name] for name in names if name in self._terms), {}) | context
            heading = self._heading(record, report)
            if block and (block[:3] != (heading, record.section, given) or len(block.rows) >= BLOCK_ROWS):
                yield block
                block = None
            block = block or Block(heading, record.section, given, [])
            block.rows.append(RawRow(record.number, record.cells))
        if block:
            yield block

    def _read(self, findings: Remarks) -> Iterator[tuple[Record, Report, dict[str, str], dict[str, str]]]:
        """Yield each record that counts, with its cells by key and what the records before it said of the account."""
        context: dict[str, str] = {}
        others: dict[str, None] = {}
        for record in self._records():
            if (report := self._layout.reports.get(record.report)) is None:
                others[record.report] = None
                continue
            named = dict(zip(record.names, map(str.strip, record.cells), strict=False))
            if not all(re.fullmatch(pattern, named.get(name, "")) for name, pattern in report.only.items()):
                if report.holds is Holds.POSITIONS:
                    findings.note(Message("Lots were left out, since their summary is in the file."))
                continue
            keys = self._keys[record.report]
            cells = {keys[_fold(name)]: cell for name, cell in named.items() if _fold(name) in keys and is_filled(cell)}
            if report.holds is Holds.ACCOUNT:
                context = context | {key: cells[key] for key in ("account", "currency") if key in cells}
            elif report.holds is Holds.CASH and not any(keys.get(_fold(name)) == "quantity" for name in named):
                cause = Message("The cash report has no ending balance. Export it with one, or without that report.")
                raise BadFile.because(cause, record.number)
            yield record, report, cells, context
        if others:
            names = ", ".join(str(quoted(name)) for name in list(others)[:30])
            findings.note(Message("Parts of the statement that were not read: {names}.", names=names))

    def _heading(self, record: Record, report: Report) -> Heading:
        if record.names not in self._headings:
            headers, declared = self._headers, self._keys[record.report]
            mapped = [headers.mapped.get(header_name(name)) for name in record.names]
            keys: list[str | None] = []
            for name, stated in zip(record.names, mapped, strict=True):
                key = declared.get(fold(name)) or headers.key(name)
                key = "currency_price" if key == "rate_to_base" and self._reads_rates else key
                is_free = key in headers.columns and key not in mapped and key not in keys
                keys.append(stated if stated is not None else key if is_free else "")
            self._headings[record.names] = Heading(record.number, list(record.names), keys)
        return self._headings[record.names]

    def _base(self, account: str) -> str:
        """Return an account's base currency if it is stated, or shown by the only rate that is exactly 1."""
        if stated := self._bases.get(account) or self._bases.get(""):
            return stated
        at_par = [code for (owner, code), rate in self._rates.items() if owner == account and _is_one(rate)]
        return at_par[0] if len(at_par) == 1 else ""

    def _take_rates(self, findings: Remarks) -> None:
        if "fxratetobase" in self._headers.mapped:
            return
        bases = {account: self._base(account) for account in {account for account, _ in self._rates}}
        for (account, code), rate in self._rates.items():
            if code != HOME_CURRENCY and bases[account] == HOME_CURRENCY:
                findings.rates[account, code] = rate
                findings.note(Message("FXRateToBase was read as the exchange rate, since the base currency is CAD."))
            elif code != HOME_CURRENCY:
                findings.note(Message("FXRateToBase was not read where the base currency is not shown to be CAD."))

    def _take_cash(self, balances: list[tuple[Cash, str]], findings: Remarks) -> None:
        detailed = {cash.account for cash, _ in balances if fold(cash.currency) not in _IN_THE_BASE}
        seen = set()
        for cash, on_margin in balances:
            if fold(cash.currency) in _IN_THE_BASE:
                # It is the sum of the others. An account with one currency has no others.
                if cash.account in detailed:
                    continue
                cash = cash._replace(currency=self._base(cash.account))
            amounts = [amount for amount in (cash.amount, on_margin) if amount and not is_zero(amount)]
            if len(amounts) == 2 and number_readings(amounts[0]).get("point", 0) == number_readings(amounts[1]).get(
                "point"
            ):
                findings.cautions.append(Message("The margin balance equals the cash, and was taken to repeat it."))
                amounts.pop()
            elif on_margin in amounts:
                findings.note(Message("The margin balance was added to the cash."))
            if amounts and (cash.account, cash.currency) in seen:
                cause = Message(
                    "This account's cash in this currency is given twice. Keep one figure, or add them up in one."
                )
                raise BadFile.because(cause, cash.row)
            seen.add((cash.account, cash.currency))
            findings.cash += [cash._replace(amount=amount) for amount in amounts]


def _is_one(rate: str) -> bool:
    return number_readings(rate).get("point") == 1


def placed_cash(findings: Remarks, accounts: set[str], defaults: Mapping[str, str]) -> list[Cash]:
    """Return a statement's cash. A report may lack the column of accounts or of currencies. Raises `BadFile`."""
    owners = accounts | {cash.account for cash in findings.cash if cash.account}
    placed = []
    for cash in findings.cash:
        if len(owners) > 1 and not (cash.account and accounts):
            cause = Message("The statement has several accounts, and a report lacks their column. Export it with one.")
            raise BadFile.because(cause, cash.row)
        if not (cash.currency or "currency" in defaults):
            cause = Message(
                "The cash, {amount}, is in no stated currency. State it (--set currency=CAD or USD).",
                amount=quoted(cash.amount),
            )
            raise BadFile.because(cause, cash.row)
        placed.append(cash._replace(account=cash.account or min(owners, default="")))
    if not accounts and len(owners) == 1:
        findings.everywhere["account"] = min(owners)
    return placed
