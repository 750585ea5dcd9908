"""Article 9002: which accounts may be scanned, and their results."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal, localcontext
from typing import Any

from margin.rules.account import Account, AccountType, Position
from margin.rules.gaps import name_of
from margin.rules.instruments import Clearing, Exchange, Future, FutureOption, Instrument, Option
from margin.rules.results import EXACT, ZERO, IncompleteError, Line, Result, to_cents
from margin.rules.rulebook import Rulebook
from margin.rules.scan.arrays import OwnArrays
from margin.rules.scan.assumptions import Assumptions, Method
from margin.rules.scan.commodity import Book
from margin.rules.scan.files.matching import FileArrays
from margin.rules.scan.span import span_lines, span_margin
from margin.rules.scan.tims import tims_lines
from margin.rules.special import special_lines
from tabular.wording import Message


@dataclass(frozen=True)
class ScanResult(Result):
    #: None when the account is not eligible, and the strategy rules gave the figure.
    method: Method | None = None
    strategy_requirement: Decimal | None = None

    def figures_to_json(self) -> dict[str, Any]:
        strategy = None if self.strategy_requirement is None else f"{self.strategy_requirement:f}"
        return super().figures_to_json() | {"method": self.method or "strategy", "strategy_requirement": strategy}


def rescan(
    results: Sequence[Result],
    day: date,
    method: Method,
    assumptions: Assumptions,
    rulebook: Rulebook | None = None,
    file: FileArrays | None = None,
) -> list[ScanResult]:
    """Replace the strategy rules' result of each eligible account with its scan. Others keep theirs, with a note.

    With a clearing house's `file`, SPAN takes its arrays and parameters in place of the assumptions.
    """
    file = file if method is Method.SPAN else None
    with localcontext(EXACT):
        causes = [ineligibility(result.account, method, rulebook, from_file=bool(file)) for result in results]
        held = [[] if cause else _uncovered(result) for result, cause in zip(results, causes, strict=True)]
        books = [file.book(each, day) for each in held] if file else OwnArrays(day, method, assumptions).books(held)
        return [
            _unscanned(result, cause) if cause else _scanned(result, book, method, assumptions, rulebook, file, day)
            for result, cause, book in zip(results, causes, books, strict=True)
        ]


def _source(method: Method, arrays: FileArrays | None, day: date) -> list[Message]:
    if arrays is None:
        return [Message("This is the desk's own {method} computation, not the clearing house's.", method=method.name)]
    file = arrays.file
    notes = [Message("The desk computed this from the risk file of {house} for {day}.", house=file.house, day=file.day)]
    if file.day != day:
        notes.append(Message("The risk file is not of the business day, {day}.", day=day))
    if file.intraday:
        notes.append(Message("The risk file is an intraday one, not that of the settlement."))
    return notes


def ineligibility(
    account: Account, method: Method, rulebook: Rulebook | None = None, from_file: bool = False
) -> Message | None:
    """Return why an account may not be scanned under article 9002, if it may not. Canadian cash never rules it out."""
    if method is Method.TIMS and rulebook and rulebook.name == "ciro":
        return Message("Section 5776 allows SPAN but not TIMS, so the strategy rules apply.")
    if account.account_type is not AccountType.FIRM:
        return Message("{method} is only for a firm's own accounts, so the strategy rules apply.", method=method.name)
    others = [
        name_of(each.instrument) for each in _net(account.positions) if not _is_listed(each.instrument, from_file)
    ]
    if not others:
        return None
    return Message(
        "{method} is only for derivatives listed on the Bourse. The account holds {name}, so the strategy rules apply.",
        method=method.name,
        name=others[0],
    )


def _is_listed(instrument: Instrument, from_file: bool) -> bool:
    """Return whether an instrument counts as listed on the Bourse. Only a file gives arrays in a foreign currency."""
    if instrument.underlying.currency is not None and not from_file:
        return False
    if isinstance(instrument, Option):
        return instrument.clearing is Clearing.CDCC
    future = instrument.future if isinstance(instrument, FutureOption) else instrument
    return isinstance(future, Future) and future.exchange is Exchange.BOURSE and not future.against


def _covered_lines(strategy: Result) -> list[Line]:
    """Return the strategy rules' lines for validly covered short options, which are left out of the scan."""
    if not any(position.cover for position in strategy.account.positions):
        return []
    return [line for line in strategy.exact_lines() if any(leg.cover for leg in line.legs)]


def _uncovered(strategy: Result) -> list[Position]:
    covered = (Position(leg.instrument, -leg.quantity) for line in _covered_lines(strategy) for leg in line.legs)
    return _net([*strategy.account.positions, *covered])


def _net(positions: Iterable[Position]) -> list[Position]:
    """Net the positions by instrument, in an order that does not depend on the order of the rows."""
    quantities: dict[Instrument, Decimal] = defaultdict(Decimal)
    for position in positions:
        quantities[position.instrument] += position.quantity
    return [Position(each, quantities[each]) for each in sorted(quantities, key=_order) if quantities[each]]


def _order(instrument: Instrument) -> tuple[object, ...]:
    terms = (getattr(instrument, name, None) for name in ("expiry", "right", "strike", "unit"))
    return instrument.underlying.symbol, type(instrument).__name__, *terms, repr(instrument)


def _unscanned(strategy: Result, cause: Message) -> ScanResult:
    figures = strategy.requirement, strategy.equity, strategy.deficiency
    return ScanResult(
        strategy.account,
        *figures,
        gaps=strategy.gaps,
        notes=(cause, *strategy.notes),
        pairing_gap=strategy.pairing_gap,
        exact_lines=strategy.exact_lines,
        strategy_requirement=strategy.requirement,
    )


def _scanned(
    strategy: Result,
    book: Book,
    method: Method,
    assumptions: Assumptions,
    rulebook: Rulebook | None,
    file: FileArrays | None,
    day: date,
) -> ScanResult:
    account, compared = strategy.account, strategy.requirement
    # Only the strategy rules can tell whether a cover is valid.
    has_cover = any(position.cover for position in account.positions)
    gaps = book.gaps or (strategy.gaps if has_cover else ())
    if not gaps:
        try:
            scanned, notes = _lines(book, method, assumptions, file)
            lines = [*scanned, *_covered_lines(strategy), *special_lines(account)]
        except IncompleteError as error:
            gaps = (error.cause,)
    if gaps:
        return ScanResult(account, None, None, None, gaps, book.notes, method=method, strategy_requirement=compared)
    values = (position.quantity * (array.value or ZERO) for each in book.commodities for position, array in each.held)
    return ScanResult(
        account,
        requirement=to_cents(sum((line.requirement for line in lines), ZERO)),
        equity=to_cents(sum(values, account.cash)),
        deficiency=to_cents(ZERO),
        notes=(*_source(method, file, day), *book.notes, *notes),
        exact_lines=lambda: map(rulebook.cited, lines) if rulebook else lines,
        method=method,
        strategy_requirement=compared,
    )


def _lines(
    book: Book, method: Method, assumptions: Assumptions, file: FileArrays | None
) -> tuple[list[Line], list[Message]]:
    if method is Method.TIMS:
        return tims_lines(book.commodities, assumptions), []
    if file:
        return span_margin(book.commodities, file.file.credits)
    return span_lines(book.commodities, assumptions), []
