"""The smallest move in one underlying, up and down, that exhausts an excess."""

from collections.abc import Callable, Iterable, Sequence
from decimal import ROUND_DOWN, Decimal
from functools import cache
from typing import Any

from margin.rules.early_warning import is_deficient
from margin.rules.instruments import Option
from margin.rules.results import ZERO, IncompleteError
from margin.runs.inputs import AccountInputs, underlyings_of
from margin.studies.figures import Accounts, Computed, capital_after, rules_from_json
from margin.studies.models import Part
from margin.studies.shocks import Shock
from tabular.wording import Message

# In per cent. An excess may dip and recover, so the search walks outward before it narrows.
_STEPS = [Decimal(step) for step in (0.5, 1, 1.5, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40, 50, 60, 75, 100, 150)]
REACH = {"down": Decimal(-99), "up": Decimal(200)}
_DRAWN = {1, 2, 5, 10, 15, 20, 30, 50, 75, 99, 150, 200}
_PRECISION = Decimal("0.01")
_MOST_STRIKES = 40


def find_breaking_points(part: Part) -> dict[str, Any]:
    study = part.study
    assert study.underlying
    symbol, rulebook = study.underlying.symbol, rules_from_json(study.rules_before)
    books = Accounts.read(part.participant_id, part.accounts, study.date, rulebook).books
    moving: list[AccountInputs] = []
    still: list[AccountInputs] = []
    for book in books:
        (moving if study.account_id in (None, book.account_id) and _holds(book, symbol) else still).append(book)
    if not moving:
        raise IncompleteError(Message("No position on {day} depends on {symbol}.", day=study.date, symbol=symbol))
    accounts = Accounts(part.participant_id, moving, study.date, rulebook)
    others = Accounts(part.participant_id, still, study.date, rulebook).as_they_stand

    @cache
    def excess_at(move: Decimal) -> Decimal:
        computed = [*accounts.under(Shock(moves={symbol: move / 100})), *others]
        if gaps := next((each.gaps for each in computed if each.gaps), None):
            raise IncompleteError(gaps[0])
        if study.account_id and moving[0].is_client:
            return _client_excess(computed[0])
        capital = capital_after(
            ((each.figures, each.gain) for each in computed), part.participant_id, study.date, rulebook
        )
        if capital.excess is None:
            raise IncompleteError(capital.gaps[0])
        return capital.excess

    def breaks(excess: Decimal) -> bool:
        return excess < 0 if study.account_id and moving[0].is_client else is_deficient(excess, rulebook)

    curve = {ZERO: excess_at(ZERO)}
    kinks = _strike_moves(moving, symbol)
    points = {}
    for direction, reach in REACH.items() if not breaks(curve[ZERO]) else ():
        steps = {step.copy_sign(reach) for step in (*_STEPS, reach)} | kinks
        outward = sorted((step for step in steps if 0 < step / reach <= 1), key=abs)
        points[direction] = _search(excess_at, breaks, outward, curve)
    shown = [{"move": f"{move:f}", "excess": f"{excess:f}"} for move, excess in sorted(curve.items())]
    return {"excess": f"{curve[ZERO]:f}", **points, "curve": shown}


def _search(
    excess_at: Callable[[Decimal], Decimal],
    breaks: Callable[[Decimal], bool],
    steps: Iterable[Decimal],
    curve: dict[Decimal, Decimal],
) -> dict[str, Any]:
    """The first move that leaves a deficiency, if any does, and the last that is known not to."""
    safe, broken, gap = ZERO, None, None
    try:
        for step in steps:
            if abs(step) in _DRAWN:
                curve[step] = excess_at(step)
            if breaks(excess_at(step)):
                broken = step
                break
            safe = step
        while broken is not None and abs(broken - safe) > _PRECISION:
            middle = ((safe + broken) / 2).quantize(_PRECISION, ROUND_DOWN)
            safe, broken = (safe, middle) if breaks(excess_at(middle)) else (middle, broken)
    except IncompleteError as error:
        broken, gap = None, error.cause.to_json()
    if broken is not None:
        curve[broken] = excess_at(broken)
    return {"move": None if broken is None else f"{broken:f}", "safe_to": f"{safe:f}", "gap": gap}


def _client_excess(computed: Computed) -> Decimal:
    """Return a client's excess margin, or minus its deficiency.

    An exempt client's equity may be under its requirement with no deficiency, which gives zero.
    """
    equity = computed.result.equity or ZERO
    return -computed.figures.deficiency or max(equity - computed.figures.requirement, ZERO)


def _holds(book: AccountInputs, symbol: str) -> bool:
    return any(symbol in (each.symbol, each.index) for each in underlyings_of(book.account).values())


def _strike_moves(books: Sequence[AccountInputs], symbol: str) -> set[Decimal]:
    """Return the moves that reach each strike, where an excess turns. A book with many strikes gives none."""
    held = (position.instrument for book in books for position in book.account.positions)
    moves = {
        (100 * (each.strike / each.underlying.price - 1)).quantize(_PRECISION)
        for each in held
        if isinstance(each, Option) and each.underlying.symbol == symbol and each.underlying.price
    }
    return moves if len(moves) <= _MOST_STRIKES else set()
