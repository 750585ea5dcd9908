"""Why one account's requirement and deficiency changed."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from margin.changes.parts import NOTHING, ZERO, Part
from margin.changes.periods import History, Period, no_period, unsplit_note
from margin.changes.quotes import Quotes
from margin.changes.sides import End, Sides
from margin.changes.steps import split
from margin.rules.gaps import name_of
from margin.runs.models import AccountResult, Run
from tabular.wording import Message

PARTS: list[Part] = [part for part in Part if part not in (Part.NETTING, Part.MISSING, Part.REPORTED)]


class Figures(NamedTuple):
    """An account's requirement and deficiency, each None if it is not known. A firm's account has no deficiency."""

    requirement: Decimal | None = None
    deficiency: Decimal | None = None


UNKNOWN = Figures()


@dataclass(frozen=True)
class AccountChange:
    period: Period
    before: Figures = UNKNOWN
    after: Figures = UNKNOWN
    parts: dict[Part, Figures] = field(default_factory=dict)  # empty if a requirement is not known
    gaps: list[Message] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    sides: tuple[End, End] | None = None

    @property
    def change(self) -> Figures:
        pairs = zip(self.before, self.after, strict=True)
        return Figures(*(None if old is None or new is None else new - old for old, new in pairs))


def account_change(history: History, period: Period) -> AccountChange:
    earlier, later = period.earlier, period.later
    if earlier is None or later is None:
        after = _figures(history, later, history.result(later)) if later else UNKNOWN
        return AccountChange(period, after=after, gaps=[no_period(period)])
    old, new = history.result(earlier), history.result(later)
    before, after = _figures(history, earlier, old), _figures(history, later, new)
    gaps = history.gaps(earlier, old) + history.gaps(later, new)
    if before.requirement is None or after.requirement is None:
        return AccountChange(period, before, after, gaps=gaps)

    sides = Sides(earlier, later).pair(old, new) if old or new else None
    moves = split([sides])[0] if sides else {}
    with_deficiency = before.deficiency is not None and after.deficiency is not None
    every = {part: moves.get(part, NOTHING) for part in PARTS}
    parts = {part: Figures(by.requirement, by.deficiency if with_deficiency else None) for part, by in every.items()}
    notes = _estimates(*sides) if sides else []
    if any(parts[Part.UNSPLIT]):
        notes.append(unsplit_note())
    return AccountChange(period, before, after, parts, gaps, notes, sides)


def _figures(history: History, run: Run, result: AccountResult | None) -> Figures:
    assert history.account
    is_client = history.account.on(run.date).is_client
    if result is None:
        return Figures(ZERO, ZERO if is_client else None) if history.has_positions(run) else UNKNOWN
    return Figures(result.requirement, result.deficiency if is_client or result.is_client else None)


def _estimates(before: End, after: End) -> list[Message]:
    quotes = Quotes(after.state.account)
    held = dict.fromkeys(position.instrument for position in before.state.account.positions)
    return [
        Message(
            "The later result has no price for {name}, so its price is taken to have followed its underlying's.",
            name=name_of(instrument),
        )
        for instrument in held
        if quotes.estimates(instrument)
    ]
