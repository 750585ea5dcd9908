"""An account at one end of a change, from what its result kept."""

import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import lru_cache
from importlib.metadata import version
from typing import Any, NamedTuple

from margin.changes.parts import NOTHING, ZERO, Amounts
from margin.rules.account import Account, AccountType, Cover, Position
from margin.rules.instruments import Instrument
from margin.rules.rulebook import Rulebook
from margin.rules.storage import account_from_json, instrument_from_json
from margin.runs import methods
from margin.runs.capital import currency_margins
from margin.runs.models import AccountResult, Run


@dataclass(frozen=True)
class State:
    """All that an account's figures depend on."""

    account: Account
    settings: dict[str, Any]
    rulebook: Rulebook
    day: date


class End(NamedTuple):
    state: State
    amounts: Amounts
    equity: Decimal | None
    is_reproducible: bool = True  # this version of the desk computed it


class Sides:
    """Reads the results of one comparison. Equal rulebooks are one object, so that states can be compared."""

    def __init__(self, earlier: Run, later: Run) -> None:
        self._ends = earlier, later
        self._runs = {run.pk: run for run in self._ends}
        self._rulebooks: dict[str, Rulebook] = {}
        self._by_run: dict[int, Rulebook] = {}
        self._instruments: dict[str, Instrument] = {}

    def pair(self, before: AccountResult | None, after: AccountResult | None) -> tuple[End, End]:
        """Return an account at both ends of a change. With no result at one end, it held nothing there."""
        first, last = (result and self._side(result) for result in (before, after))
        known = first or last
        assert known
        return first or self._empty(known, self._ends[0]), last or self._empty(known, self._ends[1])

    def _side(self, result: AccountResult) -> End:
        assert result.requirement is not None
        if result.run_id not in self._runs:
            self._runs[result.run_id] = result.run
        run, content = self._runs[result.run_id], result.explanation.content
        state = State(self._account(content["inputs"]), content["settings"], self._rulebook(run), run.date)
        amounts = Amounts.of(result.is_client, result.requirement, result.deficiency, result.currency_margins)
        return End(state, amounts, result.equity, run.version == _this_version())

    def _account(self, stored: dict[str, Any]) -> Account:
        """Rebuild an account from its stored inputs. Instruments are shared, which makes the engine much faster."""
        positions = []
        for each in stored.get("positions", ()):
            if (key := str(each["instrument"])) not in self._instruments:
                self._instruments[key] = instrument_from_json(each["instrument"])
            cover = Cover(each["cover"]) if "cover" in each else None
            positions.append(Position(self._instruments[key], Decimal(each["quantity"]), cover))
        return replace(account_from_json(stored | {"positions": []}), positions=tuple(positions))

    def _empty(self, other: End, run: Run) -> End:
        account = replace(other.state.account, positions=(), cash=ZERO)
        return End(State(account, other.state.settings, self._rulebook(run), run.date), NOTHING, ZERO)

    def _rulebook(self, run: Run) -> Rulebook:
        if run.pk not in self._by_run:
            key = json.dumps([run.rulebook, run.parameters], sort_keys=True)
            self._by_run[run.pk] = self._rulebooks.setdefault(key, run.rules())
        return self._by_run[run.pk]


@lru_cache(maxsize=1)
def _this_version() -> str:
    return version("margindesk")


def computed(states: Sequence[State], *, by_currency: bool) -> list[End | None]:
    """Compute each state, giving None for one that cannot be.

    Margins by currency are slow, so found only on request.
    """
    alike = defaultdict(list)
    for place, state in enumerate(states):
        alike[state.rulebook, state.day, json.dumps(state.settings, sort_keys=True)].append(place)
    sides: list[End | None] = [None] * len(states)
    for (rulebook, day, _), places in alike.items():
        outcomes = methods.compute([states[each].account for each in places], states[places[0]].settings, rulebook, day)
        for place, outcome in zip(places, outcomes, strict=True):
            result = outcome.result
            if result.requirement is not None:
                is_client = result.account.account_type is AccountType.CLIENT
                currencies = currency_margins(result) if by_currency else None
                amounts = Amounts.of(is_client, result.requirement, result.deficiency, currencies)
                sides[place] = End(states[place], amounts, result.equity)
    return sides
