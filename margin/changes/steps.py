"""From one result to another, changing one kind of input at a time. A part is what its step moves."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any

from margin.changes.parts import NOTHING, Moves, Part
from margin.changes.positions import Exercisable, covered_value, identity, intrinsic_value, point_value, spot_of
from margin.changes.quotes import Quotes
from margin.changes.sides import End, State, computed
from margin.risk.methods import NAME as RISK
from margin.rules.account import AccountType, Position


def split(pairs: Sequence[tuple[End, End]], *, by_currency: bool = False) -> list[Moves]:
    """For each account, moves that add up to the difference between its two stored results."""
    walks = [_Walk(*pair) for pair in pairs]
    _recompute_ends([walk for walk in walks if not walk.is_reproducible], by_currency)
    for part, step in _STEPS.items():
        waiting = []
        for walk in (each for each in walks if each.is_under_way):
            state = step(walk.here, walk.end)
            if state == walk.end.state:
                walk.move(part, walk.end)
            elif state != walk.here.state:
                waiting.append((walk, state))
        sides = computed([state for _, state in waiting], by_currency=by_currency)
        for (walk, _), side in zip(waiting, sides, strict=True):
            walk.move(part, side)
    for walk in walks:
        walk.move(Part.CASH if walk.is_under_way else Part.UNSPLIT, walk.end)
    return [walk.moves for walk in walks]


class _Walk:
    def __init__(self, start: End, end: End) -> None:
        self.here, self.end = start, end
        self.is_reproducible = start.is_reproducible and end.is_reproducible
        self.is_stuck = False
        self.moves: Moves = {}

    @property
    def is_under_way(self) -> bool:
        return not self.is_stuck and self.here.state != self.end.state

    def move(self, part: Part, side: End | None) -> None:
        """Credit a part with the move to `side`. After a step that cannot be computed, nothing more can be split."""
        if side is None:
            self.is_stuck = True
        else:
            self.moves[part] = self.moves.get(part, NOTHING) + side.amounts - self.here.amounts
            self.here = side


def _recompute_ends(walks: Sequence[_Walk], by_currency: bool) -> None:
    """Compute both ends again for results of another version of the desk, and set the difference apart as unsplit."""
    starts = computed([walk.here.state for walk in walks], by_currency=by_currency)
    ends = computed([walk.end.state for walk in walks], by_currency=by_currency)
    for walk, start, end in zip(walks, starts, ends, strict=True):
        walk.move(Part.UNSPLIT, start if end else None)
        if start and end:
            walk.moves[Part.UNSPLIT] += walk.end.amounts - end.amounts
            walk.end = end._replace(equity=None if walk.end.equity is None else end.equity)


def _prices(here: End, end: End) -> State:
    return replace(here.state, account=Quotes(end.state.account).applied_to(here.state.account, Part.PRICES))


def _rates(here: End, end: End) -> State:
    account = Quotes(end.state.account).applied_to(here.state.account, Part.RATES)
    settings = _with_intervals(here.state.settings, here.state, end.state)
    return replace(here.state, account=account, settings=settings)


def _rules(here: End, end: End) -> State:
    """Return the state under the later rulebook, account type, elections and special requirements."""
    held = Quotes(end.state.account).applied_to(here.state.account, Part.RULES)
    account = replace(end.state.account, positions=held.positions, cash=held.cash)
    settings = _with_intervals(end.state.settings, here.state, end.state)
    return State(account, settings, end.state.rulebook, here.state.day)


def _time(here: End, end: End) -> State:
    """Return the state on the later day, with each expired position replaced by the cash that it pays."""
    account = here.state.account
    gone = expired(here.state, end.state)
    kept = tuple(position for position in account.positions if position not in gone)
    cash = account.cash + sum(map(_settlement, gone))
    return replace(here.state, account=replace(account, positions=kept, cash=cash), day=end.state.day)


def _positions(here: End, end: End) -> State:
    """Return the state with the later positions, traded at the closing price so that equity stays as it is.

    Any further change in cash is left to the step of the cash.
    """
    old, new = here.state.account, end.state.account
    if new.account_type is AccountType.FIRM or here.equity is None or end.equity is None:
        return end.state
    if old.positions == new.positions:
        return here.state
    equity = here.equity + covered_value(new.positions) - covered_value(old.positions)
    return replace(end.state, account=replace(new, cash=new.cash + equity - end.equity))


_STEPS: dict[Part, Callable[[End, End], State]] = {
    Part.PRICES: _prices,
    Part.RATES: _rates,
    Part.RULES: _rules,
    Part.TIME: _time,
    Part.POSITIONS: _positions,
}


def expired(before: State, after: State) -> list[Position]:
    """The earlier positions that reached their expiry between two days, and are no longer held."""
    due = [each for each in before.account.positions if getattr(each.instrument, "expiry", date.max) <= after.day]
    if not due or before.day == after.day:
        return []
    held = {identity(position.instrument) for position in after.account.positions}
    return [position for position in due if identity(position.instrument) not in held]


def _settlement(position: Position) -> Decimal:
    """Return the cash that an expired position pays.

    Futures pay none, having been settled day by day. Nor does a covered option, which was never in equity.
    """
    option = position.instrument
    if position.cover or not isinstance(option, Exercisable):
        return Decimal(0)
    spot, point = spot_of(option), point_value(option)
    price = option.price if spot is None else intrinsic_value(option, spot)
    assert price is not None, "The step before could not have been computed."
    assert point is not None
    return position.quantity * price * point


def intervals_of(state: State) -> dict[str, str]:
    """The margin intervals of a SPAN or TIMS account, in per cent, by symbol."""
    return dict(state.settings[RISK]["assumptions"]["intervals"]) if RISK in state.settings else {}


def _with_intervals(settings: dict[str, Any], before: State, after: State) -> dict[str, Any]:
    if RISK not in settings:
        return settings
    assumptions = settings[RISK]["assumptions"] | {"intervals": intervals_of(before) | intervals_of(after)}
    return settings | {RISK: settings[RISK] | {"assumptions": assumptions}}
