"""The step of a run that replaces an elected account's strategy figure with its scan."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from accounts.scoping import in_scope
from margin.findings.kinds import Detection
from margin.risk.findings import NOT_ELIGIBLE
from margin.risk.in_force import assumptions_on, methods_on
from margin.risk.models import Election
from margin.rules.account import Account
from margin.rules.rulebook import Rulebook
from margin.rules.scan.assumptions import Method
from margin.rules.scan.engine import ScanResult, ineligibility, rescan
from margin.rules.scan.storage import assumptions_from_json
from margin.runs import methods

NAME = "risk"


@in_scope
def settings(participant_id: int, day: date) -> dict[str, Any] | None:
    elected = methods_on(day, Election.scoped.all())
    if not elected:
        return None
    return {
        "methods": {number: method.value for number, method in elected.items()},
        "assumptions": assumptions_on(day, participant_id),
    }


def narrow(stored: dict[str, Any], account: Account) -> dict[str, Any] | None:
    """Return the part of the settings that one account's figure depends on, or None if it has elected no scan."""
    if account.name not in stored["methods"]:
        return None
    symbols = {position.instrument.underlying.symbol for position in account.positions}
    intervals = {symbol: rate for symbol, rate in stored["assumptions"]["intervals"].items() if symbol in symbols}
    return {
        "methods": {account.name: stored["methods"][account.name]},
        "assumptions": stored["assumptions"] | {"intervals": intervals},
    }


def with_intervals_times(stored: dict[str, Any], factor: Decimal) -> dict[str, Any]:
    """The same settings with wider or narrower ranges, for a stress test."""
    intervals = {symbol: str(Decimal(rate) * factor) for symbol, rate in stored["assumptions"]["intervals"].items()}
    return stored | {"assumptions": stored["assumptions"] | {"intervals": intervals}}


def apply(outcomes: Sequence[methods.Outcome], stored: dict[str, Any], rulebook: Rulebook, day: date) -> None:
    assumptions = assumptions_from_json(stored["assumptions"])
    for method in Method:
        elected = [each for each in outcomes if stored["methods"].get(each.result.account.name) == method]
        results = rescan([each.result for each in elected], day, method, assumptions, rulebook)
        for outcome, result in zip(elected, results, strict=True):
            outcome.result = result
            outcome.extras[NAME] = _extras(result)
            if cause := ineligibility(result.account, method, rulebook):
                outcome.remarks.append(Detection(NOT_ELIGIBLE, cause, article=rulebook.cite("9002")))


def _extras(result: ScanResult) -> dict[str, Any]:
    strategy = result.strategy_requirement
    return {"method": result.method, "strategy_requirement": None if strategy is None else str(strategy)}


METHODS = [methods.Method(NAME, settings, apply, narrow)]
