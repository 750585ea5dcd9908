"""What other apps add to an account's figures. Each lists its own in `methods.METHODS`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from functools import cache
from typing import Any

from margin.findings.kinds import Detection
from margin.rules.account import Account
from margin.rules.engine import calculate
from margin.rules.instruments import Future, Instrument
from margin.rules.results import Result
from margin.rules.rulebook import Rulebook
from rates.calendar.days import Calendar
from rates.calendar.service import desk_calendar
from tabular.web.discovery import declared

# Some rulebooks count business days to a maturity, so a result keeps the holidays of the weeks that follow it.
HOLIDAYS = "holidays"
HOLIDAY_HORIZON = timedelta(days=31)


@dataclass
class Outcome:
    """An account's computed figures, before they are stored. `result.account` holds its whole input."""

    result: Result
    calendar: Calendar  # the one that it was computed with
    remarks: list[Detection] = field(default_factory=list)  # become findings of the account
    extras: dict[str, Any] = field(default_factory=dict)  # JSON for a page, under the method's name
    house_surcharge: Decimal | None = None  # what the participant's own rates add


@dataclass(frozen=True)
class Method:
    """A step after the strategy rules, such as a risk-based method or house rates.

    `settings(participant_id, day)` reads the database and gives JSON, or None if the step does not apply. The settings
    are stored with each result, and a change in them recomputes it. `apply(outcomes, settings, rulebook, day)` changes
    the outcomes in place from those alone, so that they can be reproduced. `narrow(settings, account)` keeps the part
    of the settings that concerns one account, or gives None.
    """

    name: str
    settings: Callable[[int, date], Any]
    apply: Callable[[Sequence[Outcome], Any, Rulebook, date], None]
    narrow: Callable[[Any, Account], Any] = lambda settings, _account: settings


@cache
def methods() -> list[Method]:
    return sorted(declared("methods", "METHODS"), key=lambda method: method.name)


def settings_of(participant_id: int, day: date) -> dict[str, Any]:
    """Return the settings of each method that applies to a participant on a day, and the coming holidays."""
    every = {method.name: method.settings(participant_id, day) for method in methods()}
    every[HOLIDAYS] = sorted(str(each) for each in desk_calendar().holidays if day < each <= day + HOLIDAY_HORIZON)
    return {name: settings for name, settings in every.items() if settings is not None}


def narrowed(settings: dict[str, Any], account: Account) -> dict[str, Any]:
    """Return the part of the settings that one account depends on, so that no other change recomputes it."""
    own = {each.name: each.narrow(settings[each.name], account) for each in methods() if each.name in settings}
    if any(_falls_due(position.instrument) for position in account.positions):
        own[HOLIDAYS] = settings.get(HOLIDAYS)
    return {name: part for name, part in own.items() if part is not None}


def _falls_due(instrument: Instrument) -> bool:
    """Tell whether an instrument has a maturity to which article 7210 may count business days."""
    maturity = getattr(instrument, "maturity", None) or instrument.underlying.maturity
    return maturity is not None or isinstance(instrument, Future)


def compute(accounts: Sequence[Account], settings: dict[str, Any], rulebook: Rulebook, day: date) -> list[Outcome]:
    """Margin some accounts of one participant under the strategy rules, then apply each method in `settings`.

    The holidays are those kept in `settings`, or else the desk's.
    """
    kept = settings.get(HOLIDAYS)
    calendar = desk_calendar() if kept is None else Calendar(frozenset(map(date.fromisoformat, kept)))
    outcomes = [Outcome(result, calendar) for result in calculate(accounts, rulebook, day, calendar=calendar)]
    for method in methods():
        if method.name in settings:
            method.apply(outcomes, settings[method.name], rulebook, day)
    return outcomes
