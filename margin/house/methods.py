"""The step of a run that computes an account again at its participant's house rates, and keeps that figure apart."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any, TypeAlias

from accounts.scoping import in_scope
from margin.house.models import HouseRate
from margin.house.raising import Raiser, raised_rulebook
from margin.rules.account import Account
from margin.rules.engine import calculate
from margin.rules.instruments import Basket
from margin.rules.rule import Setting
from margin.rules.rulebook import Rulebook
from margin.rules.storage import number_text
from margin.runs.inputs import underlyings_of
from margin.runs.methods import Method, Outcome

# Steps run in the order of their names, so this one sees the strategy figure before a scan replaces it.
NAME = "house"

# Under "underlyings" and "parameters", each rate in per cent.
Settings: TypeAlias = dict[str, dict[str, str]]


@in_scope
def settings(participant_id: int, day: date) -> Settings | None:
    rows = HouseRate.scoped.filter(effective_from__lte=day).select_related("underlying")
    latest = {(row.underlying_id, row.parameter): row for row in rows.order_by("effective_from")}
    in_force = [row for row in latest.values() if day <= (row.effective_to or day)]
    if not in_force:
        return None
    return {
        "underlyings": {row.underlying.symbol: number_text(row.rate) for row in in_force if row.underlying},
        "parameters": {row.parameter: number_text(row.rate) for row in in_force if row.parameter},
    }


def narrow(stored: Settings, account: Account) -> Settings | None:
    symbols = set(underlyings_of(account))
    for position in account.positions:
        if isinstance(position.instrument, Basket):
            symbols.update(member.symbol for member in position.instrument.members)
    held = {symbol: rate for symbol, rate in stored["underlyings"].items() if symbol in symbols}
    return stored | {"underlyings": held} if held or (symbols and stored["parameters"]) else None


def apply(outcomes: Sequence[Outcome], stored: Settings, rulebook: Rulebook, day: date) -> None:
    concerned = [each for each in outcomes if each.result.complete and narrow(stored, each.result.account)]
    if not concerned:
        return
    house_rules = raised_rulebook(rulebook, _fractions(stored["parameters"]))
    raiser = Raiser(_fractions(stored["underlyings"]), Setting(day, house_rules))
    accounts = [raiser.account(each.result.account) for each in concerned]
    results = calculate(accounts, house_rules, day, calendar=concerned[0].calendar)
    for outcome, house in zip(concerned, results, strict=True):
        regulatory = outcome.result.requirement
        if house.requirement is not None and regulatory is not None and house.requirement > regulatory:
            outcome.house_surcharge = house.requirement - regulatory
            outcome.extras[NAME] = {"lines": [line.to_json() for line in house.lines]}


def _fractions(rates: dict[str, Any]) -> dict[str, Decimal]:
    return {name: Decimal(rate) / 100 for name, rate in rates.items()}


METHODS = [Method(NAME, settings, apply, narrow)]
