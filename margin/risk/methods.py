"""The step of a run that replaces an elected account's strategy figure with its scan."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any

from accounts.scoping import in_scope
from margin.findings.kinds import Detection
from margin.risk.files import arrays_for, file_on
from margin.risk.findings import NOT_ELIGIBLE
from margin.risk.in_force import assumptions_on, methods_on
from margin.risk.models import Election
from margin.rules.account import Account
from margin.rules.rulebook import Rulebook
from margin.rules.scan.assumptions import Method
from margin.rules.scan.engine import ScanResult, ineligibility, rescan
from margin.rules.scan.files.matching import FileArrays
from margin.rules.scan.files.storage import file_from_json
from margin.rules.scan.storage import assumptions_from_json
from margin.runs import methods

NAME = "risk"
#: A participant's settings name the day's risk file. An account's hold its arrays instead, and so need no file.
FILE, ARRAYS = "file", "arrays"
_RANGE_FACTOR = "range_factor"


@in_scope
def settings(participant_id: int, day: date) -> dict[str, Any] | None:
    elected = methods_on(day, Election.scoped.all())
    if not elected:
        return None
    file = file_on(day, participant_id) if Method.SPAN in elected.values() else None
    return {
        "methods": {number: method.value for number, method in elected.items()},
        "assumptions": assumptions_on(day, participant_id),
        **({FILE: file} if file else {}),
    }


def narrow(stored: dict[str, Any], account: Account) -> dict[str, Any] | None:
    """Return the part of the settings that one account's figure depends on, or None if it has elected no scan."""
    if account.name not in stored["methods"]:
        return None
    symbols = {position.instrument.underlying.symbol for position in account.positions}
    intervals = {symbol: rate for symbol, rate in stored["assumptions"]["intervals"].items() if symbol in symbols}
    arrays = _arrays(stored, account)
    return {
        "methods": {account.name: stored["methods"][account.name]},
        "assumptions": stored["assumptions"] | {"intervals": intervals},
        **({ARRAYS: arrays} if arrays else {}),
    }


def with_intervals_times(stored: dict[str, Any], factor: Decimal) -> dict[str, Any]:
    """The same settings with wider or narrower ranges, for a stress test."""
    intervals = {symbol: str(Decimal(rate) * factor) for symbol, rate in stored["assumptions"]["intervals"].items()}
    return stored | {"assumptions": stored["assumptions"] | {"intervals": intervals}, _RANGE_FACTOR: str(factor)}


def apply(outcomes: Sequence[methods.Outcome], stored: dict[str, Any], rulebook: Rulebook, day: date) -> None:
    assumptions = assumptions_from_json(stored["assumptions"])
    for method in Method:
        elected = [each for each in outcomes if stored["methods"].get(each.result.account.name) == method]
        strategy = [each.result for each in elected]
        from_file = method is Method.SPAN and (FILE in stored or ARRAYS in stored)
        if from_file:
            results = [
                rescan([each], day, method, assumptions, rulebook, _file(stored, each.account))[0] for each in strategy
            ]
        else:
            results = rescan(strategy, day, method, assumptions, rulebook)
        for outcome, result in zip(elected, results, strict=True):
            outcome.result = result
            outcome.extras[NAME] = _extras(result)
            if cause := ineligibility(result.account, method, rulebook, from_file):
                outcome.remarks.append(Detection(NOT_ELIGIBLE, cause, article=rulebook.cite("9002")))


def _arrays(stored: dict[str, Any], account: Account) -> Any:
    if FILE in stored and stored["methods"][account.name] == Method.SPAN:
        return arrays_for(account, stored[FILE])
    return stored.get(ARRAYS)


def _file(stored: dict[str, Any], account: Account) -> FileArrays:
    arrays = _arrays(stored, account)
    file, factor = file_from_json(arrays["file"]), Decimal(stored.get(_RANGE_FACTOR, 1))
    # A file's arrays cannot be repriced, so a stress test of the ranges multiplies their losses.
    scaled = (
        replace(each, multiplier=each.multiplier * factor, scan_range=each.scan_range and each.scan_range * factor)
        for each in file.series
    )
    return FileArrays(replace(file, series=tuple(scaled)), arrays["codes"])


def _extras(result: ScanResult) -> dict[str, Any]:
    strategy = result.strategy_requirement
    return {"method": result.method, "strategy_requirement": None if strategy is None else str(strategy)}


METHODS = [methods.Method(NAME, settings, apply, narrow)]
