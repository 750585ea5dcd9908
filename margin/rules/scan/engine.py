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
from margin.rules.scan.arrays import RiskArrays
from margin.rules.scan.assumptions import Assumptions, Method
from margin.rules.scan.span import span_lines
from margin.rules.scan.tims import tims_lines
from margin.rules.special import special_lines
from tabular.wording import Message

_LINES = {Method.SPAN: span_lines, Method.TIMS: tims_lines}


@dataclass(frozen=True)
class ScanResult(Result):
    #: None when the account is not eligible, and the strategy rules gave the figure.
    method: Method | None = None
    strategy_requirement: Decimal | None = None

    def figures_to_json(self) -> dict[str, Any]:
        strategy = None if self.strategy_requirement is None else f"{self.strategy_requirement:f}"
        return super().figures_to_json() | {"method": self.method or "strategy", "strategy_requirement": strategy}


def rescan(
    results: Sequence[Result], day: date, method: Method, assumptions: Assumptions, rulebook: Rulebook | None = None
) -> list[ScanResult]:
    """Replace the strategy rules' result of each eligible account with its scan. Others keep theirs, with a note."""
    with localcontext(EXACT):
        causes = [ineligibility(result.account, method, rulebook) for result in results]
        books = [[] if cause else _uncovered(result) for result, cause in zip(results, causes, strict=True)]
        arrays = RiskArrays((each.instrument for book in books for each in book), day, method, assumptions)
        return [
            _unscanned(result, cause) if cause else _scanned(result, book, arrays, method, assumptions, rulebook)
            for result, cause, book in zip(results, causes, books, strict=True)
        ]


def ineligibility(account: Account, method: Method, rulebook: Rulebook | None = None) -> Message | None:
    """Return why an account may not be scanned under article 9002, if it may not. Canadian cash never rules it out."""
    if method is Method.TIMS and rulebook and rulebook.name == "ciro":
        return Message("Section 5776 allows SPAN but not TIMS, so the strategy rules apply.")
    if account.account_type is not AccountType.FIRM:
        return Message("{method} is only for a firm's own accounts, so the strategy rules apply.", method=method.name)
    others = [name_of(each.instrument) for each in _net(account.positions) if not _is_listed(each.instrument)]
    if not others:
        return None
    return Message(
        "{method} is only for derivatives listed on the Bourse. The account holds {name}, so the strategy rules apply.",
        method=method.name,
        name=others[0],
    )


def _is_listed(instrument: Instrument) -> bool:
    """Return whether an instrument counts as listed on the Bourse: priced in Canadian dollars and cleared by CDCC."""
    if instrument.underlying.currency is not None:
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
    book: list[Position],
    arrays: RiskArrays,
    method: Method,
    assumptions: Assumptions,
    rulebook: Rulebook | None,
) -> ScanResult:
    account, compared = strategy.account, strategy.requirement
    # Only the strategy rules can tell whether a cover is valid.
    has_cover = any(position.cover for position in account.positions)
    gaps = arrays.faults(book) or (strategy.gaps if has_cover else ())
    try:
        imposed = special_lines(account)
    except IncompleteError as error:
        imposed, gaps = [], gaps or (error.cause,)
    if gaps:
        return ScanResult(account, None, None, None, gaps, method=method, strategy_requirement=compared)
    commodities = arrays.commodities(book)
    lines = [*_LINES[method](commodities, assumptions), *_covered_lines(strategy), *imposed]
    values = (position.quantity * (array.value or ZERO) for each in commodities for position, array in each.held)
    return ScanResult(
        account,
        requirement=to_cents(sum((line.requirement for line in lines), ZERO)),
        equity=to_cents(sum(values, account.cash)),
        deficiency=to_cents(ZERO),
        notes=(Message("This is the desk's own {method} computation, not the clearing house's.", method=method.name),),
        exact_lines=lambda: map(rulebook.cited, lines) if rulebook else lines,
        method=method,
        strategy_requirement=compared,
    )
