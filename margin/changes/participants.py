"""Why a participant's total margin and excess capital changed."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import NamedTuple

from django.core.cache import cache

from accounts.scoping import in_scope
from margin.changes.concentration import charged_currencies, concentration_parts
from margin.changes.parts import NOTHING, ZERO, Amounts, Moves, Part
from margin.changes.periods import History, Period, no_period, unsplit_note
from margin.changes.sides import Sides
from margin.changes.steps import split
from margin.runs.models import AccountResult, ParticipantResult, Run
from margin.runs.models.results import as_left_by
from margin.runs.netting import savings
from tabular.batches import batches
from tabular.wording import Message

_ACCOUNTS_AT_ONCE = 500
_KEPT_SECONDS = 900  # for paging, sorting and exporting


class Capital(NamedTuple):
    """A participant's charges, or a change in them. If it is incomplete, they are the part that is known."""

    inventory_requirement: Decimal
    client_deficiencies: Decimal
    concentration_charge: Decimal
    other_margin: Decimal
    total_margin: Decimal
    excess: Decimal


@dataclass(frozen=True)
class Mover:
    """An account whose charge to capital changed. `before` or `after` is None if it was incomplete then."""

    account_id: int
    number: str
    before: Decimal | None
    after: Decimal | None
    parts: dict[Part, Decimal]

    @property
    def change(self) -> Decimal | None:
        return None if self.before is None or self.after is None else self.after - self.before


@dataclass(frozen=True)
class ParticipantChange:
    period: Period
    before: Capital | None = None
    after: Capital | None = None
    parts: dict[Part, Capital] = field(default_factory=dict)  # empty if an end is not known at all
    movers: list[Mover] = field(default_factory=list)  # the largest change first
    gaps: list[Message] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)

    @property
    def change(self) -> Capital | None:
        if self.before is None or self.after is None:
            return None
        return Capital(*(new - old for old, new in zip(self.before, self.after, strict=True)))


def participant_change(history: History, period: Period) -> ParticipantChange:
    earlier, later = period.earlier, period.later
    if earlier is None or later is None:
        after = _capital(history, later, history.result(later)) if later else None
        return ParticipantChange(period, after=after, gaps=[no_period(period)])
    # A run's results never change, so the comparison of two runs can be cached.
    runs = "-".join(f"{run.pk}-{run.started_at.timestamp()}" for run in (earlier, later))
    key = f"changes-{history.participant_id}-{runs}"
    change: ParticipantChange | None = cache.get(key)
    if change is None:
        change = _change(history, earlier, later)
        cache.set(key, change, _KEPT_SECONDS)
    return change


def _capital(history: History, run: Run, result: ParticipantResult | None) -> Capital | None:
    if result is None or result.excess_at_most is None or not history.has_positions(run):
        return None
    return Capital(*(getattr(result, "excess_at_most" if name == "excess" else name) for name in Capital._fields))


def _change(history: History, earlier: Run, later: Run) -> ParticipantChange:
    old, new = history.result(earlier), history.result(later)
    before, after = _capital(history, earlier, old), _capital(history, later, new)
    known = ParticipantChange(
        Period(earlier, later), before, after, gaps=history.gaps(earlier, old) + history.gaps(later, new)
    )
    if before is None or after is None:
        return known

    totals = dict.fromkeys(Part, NOTHING)
    movers = []
    for ends, moves in _accounts(history.participant_id, earlier, later, charged_currencies(old, new)):
        for part, amounts in moves.items():
            totals[part] += amounts
        if ends.weighs:
            movers.append(ends.mover(moves))
    movers = [each for each in movers if each.change is None or any(each.parts.values())]
    movers.sort(key=lambda mover: (-abs(sum(mover.parts.values(), ZERO)), mover.number))

    totals[Part.NETTING] = _netted(old) - _netted(new)
    moved = _funds(old, new)
    concentration = concentration_parts(old, new, totals, later.rules(), moved[Part.PRICES])
    parts = {}
    for part, amounts in totals.items():
        other = after.other_margin - before.other_margin if part is Part.REPORTED else ZERO
        funds = moved.get(part, ZERO)
        total = amounts.charge + concentration[part] + other
        parts[part] = Capital(amounts.inventory, amounts.deficiency, concentration[part], other, total, funds - total)
    return replace(known, parts=parts, movers=movers, notes=[unsplit_note()] if any(parts[Part.UNSPLIT]) else [])


def _funds(old: ParticipantResult, new: ParticipantResult) -> dict[Part, Decimal]:
    """Split the change in the capital above the minimum. New capital figures take in the gain up to their date."""

    def change(name: str) -> Decimal:
        return (getattr(new, name) or ZERO) - (getattr(old, name) or ZERO)

    gain = change("gain") if old.figures_date == new.figures_date else ZERO
    known = change("known_excess")
    return {
        Part.PRICES: gain,
        Part.MISSING: change("excess_at_most") - known,
        Part.REPORTED: known + change("total_margin") - gain,
    }


def _netted(capital: ParticipantResult) -> Amounts:
    """Return what the firm's accounts save by netting their currency, which belongs to no one account."""
    return Amounts(inventory=capital.currency_netting or ZERO, currencies=savings(capital.netting))


class _Ends(NamedTuple):
    """An account's earlier and later results. A missing one means that it held nothing then."""

    before: AccountResult | None
    after: AccountResult | None

    @property
    def is_complete(self) -> bool:
        return all(result.is_complete for result in self if result)

    @property
    def weighs(self) -> bool:
        """Tell whether the account can have moved capital. A client who is within margin at both ends has not."""
        return not self.is_complete or any(_counted(result).charge for result in self)

    @property
    def is_unchanged(self) -> bool:
        """Tell whether both results have the same inputs and figures.

        A fingerprint leaves out the day, so is not enough.
        """
        before, after = self
        return bool(before and after and before.fingerprint == after.fingerprint) and (
            _counted(before) == _counted(after)
        )

    def mover(self, moves: Moves) -> Mover:
        known = self.after or self.before
        assert known
        before, after = (None if each and not each.is_complete else _counted(each).charge for each in self)
        parts = {part: moves.get(part, NOTHING).charge for part in Part}
        return Mover(known.account_id, known.account.number, before, after, parts)


def _counted(result: AccountResult | None) -> Amounts:
    """Return the amounts of an account's result that count in its participant's capital."""
    if result is None or not result.is_complete or result.requirement is None:
        return NOTHING
    return Amounts.of(result.is_client, result.requirement, result.deficiency, result.currency_margins)


@in_scope
def _accounts(
    participant_id: int, earlier: Run, later: Run, currencies: Collection[str]
) -> Iterator[tuple[_Ends, Moves]]:
    """Yield the accounts that may have moved the total margin, directly or through a concentration charge."""
    results = AccountResult.scoped.order_by()
    old, new = ({each.account_id: each for each in as_left_by(results, run)} for run in (earlier, later))
    wanted = []
    for account_id in sorted(old.keys() | new.keys()):
        ends = _Ends(old.get(account_id), new.get(account_id))
        concentrated = any(code in (each.currency_margins or ()) for each in ends if each for code in currencies)
        if (ends.weighs or concentrated) and not (ends.is_complete and ends.is_unchanged):
            wanted.append(ends)

    sides = Sides(earlier, later)
    for batch in map(_with_inputs, batches(wanted, _ACCOUNTS_AT_ONCE)):
        yield from (
            (ends, {Part.MISSING: _counted(ends.after) - _counted(ends.before)})
            for ends in batch
            if not ends.is_complete
        )
        complete = [ends for ends in batch if ends.is_complete]
        every = split([sides.pair(*ends) for ends in complete], by_currency=bool(currencies))
        for ends, moves in zip(complete, every, strict=True):
            yield ends, moves if ends.weighs else {p: Amounts(currencies=by.currencies) for p, by in moves.items()}


def _with_inputs(batch: list[_Ends]) -> list[_Ends]:
    ids = [result.pk for ends in batch for result in ends if result]
    whole = (
        AccountResult.scoped.select_related("account", "explanation")
        .prefetch_related("explanation__bundle")
        .order_by()
        .in_bulk(ids)
    )
    return [_Ends(*(result and whole[result.pk] for result in ends)) for ends in batch]
