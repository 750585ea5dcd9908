"""The early-warning tests of section 4132, and the least capital of section 4111."""

from collections.abc import Iterable
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from margin.rules.results import ZERO
from margin.rules.rulebook import Rulebook
from tabular.wording import N_

_MONTHS_AVERAGED = 6

TITLES = {
    "reserve": N_("Liquidity test, on the early warning reserve"),
    "excess": N_("Liquidity test, on the early warning excess"),
    "capital": N_("Capital test"),
    "profitability_1": N_("Profitability test 1, on six months"),
    "profitability_2": N_("Profitability test 2, on the month"),
    "profitability_3": N_("Profitability test 3, on three months"),
    "frequency": N_("Frequency test, on past early warnings"),
    "together": N_("Frequency test, on profitability with liquidity or capital"),
}


class Verdict(StrEnum):
    PASSED = "passed"
    LEVEL_1 = "level_1"
    LEVEL_2 = "level_2"
    NOT_RUN = "not_run"


VERDICT_LABELS = {
    Verdict.PASSED: N_("Test passed"),
    Verdict.LEVEL_1: N_("Early warning, level 1"),
    Verdict.LEVEL_2: N_("Early warning, level 2"),
    Verdict.NOT_RUN: N_("Not run: figures are missing"),
}
FAILED = (Verdict.LEVEL_1, Verdict.LEVEL_2)


class Reported(NamedTuple):
    """The figures that a firm may report for the tests. A loss is a negative profit; None is not reported."""

    early_warning_reserve: Decimal | None = None
    early_warning_excess: Decimal | None = None
    month_profit: Decimal | None = None
    three_month_profit: Decimal | None = None
    six_month_profit: Decimal | None = None
    previous_six_month_profit: Decimal | None = None
    previous_capital: Decimal | None = None
    past_early_warnings: Decimal | int | None = None


def is_risk_adjusted(rulebook: Rulebook) -> bool:
    """Tell whether the rulebook has section 4111, and so calls the excess "risk adjusted capital"."""
    return "least_risk_adjusted_capital" in rulebook.parameters


def charging_article(rulebook: Rulebook, *, of_client: bool = False) -> str:
    """Return the article that charges accounts to capital, or its paragraph on a client's deficiency."""
    if is_risk_adjusted(rulebook):
        return "5111(2)" if of_client else "5111"
    return "9651 c)" if of_client else "9651"


def is_deficient(capital: Decimal, rulebook: Rulebook) -> bool:
    return capital < (rulebook.get("least_risk_adjusted_capital") or ZERO)


def verdicts(
    capital: Decimal | None, total_margin: Decimal, reported: Reported, rulebook: Rulebook, *, is_complete: bool = True
) -> dict[str, Verdict]:
    """Run every test. If the figures are not complete, `capital` is the most that it can be, or None for no bound.

    A test on such a figure can fail, but cannot pass.
    """

    def under(level_2: Decimal, level_1: Decimal | None = None) -> Verdict:
        if capital is not None and capital < level_2:
            return Verdict.LEVEL_2
        if capital is not None and level_1 is not None and capital < level_1:
            return Verdict.LEVEL_1
        return Verdict.PASSED if is_complete else Verdict.NOT_RUN

    def against_loss(profit: Decimal | None, months: int = 1) -> Verdict:
        if profit is None or profit >= 0:
            return _failed_if(profit, False, Verdict.LEVEL_1)
        return under(*(-profit * rulebook[f"loss_multiple_level_{level}"] / months for level in (2, 1)))

    reserve, excess, count = reported.early_warning_reserve, reported.early_warning_excess, reported.past_early_warnings
    quarter = reported.three_month_profit
    found = {
        "reserve": _failed_if(reserve, (reserve or 0) < 0, Verdict.LEVEL_1),
        "excess": _failed_if(excess, (excess or 0) < 0, Verdict.LEVEL_2),
        "capital": under(*(rulebook[f"early_warning_level_{level}"] * total_margin for level in (2, 1))),
        "profitability_1": _both(
            against_loss(reported.six_month_profit, _MONTHS_AVERAGED), _preceding_month(reported, rulebook)
        ),
        "profitability_2": against_loss(reported.month_profit),
        "profitability_3": under(-quarter) if quarter and quarter < 0 else _failed_if(quarter, False, Verdict.LEVEL_2),
        "frequency": _failed_if(count, (count or 0) >= rulebook["early_warning_frequency"], Verdict.LEVEL_2),
    }
    profitability = _either(found["profitability_1"], found["profitability_2"])
    return found | {"together": _both(profitability, _either(found["reserve"], found["capital"]))}


def level_of(found: Iterable[str]) -> int:
    """Return the level of early warning that these verdicts bring, or 0."""
    every = set(found)
    return 2 if Verdict.LEVEL_2 in every else int(Verdict.LEVEL_1 in every)


def _preceding_month(reported: Reported, rulebook: Rulebook) -> Verdict:
    """Test the second condition of profitability test 1, which is the same for both levels."""
    profit, capital = reported.previous_six_month_profit, reported.previous_capital
    if profit is None or profit >= 0:
        return _failed_if(profit, False, Verdict.LEVEL_1)
    limit = -profit * rulebook["loss_multiple_level_1"] / _MONTHS_AVERAGED
    return _failed_if(capital, (capital or 0) < limit, Verdict.LEVEL_1)


def _failed_if(figure: Decimal | int | None, fails: bool, level: Verdict) -> Verdict:
    if figure is None:
        return Verdict.NOT_RUN
    return level if fails else Verdict.PASSED


def _both(first: Verdict, second: Verdict) -> Verdict:
    """Return the first verdict if both conditions fail. One that passes is enough to pass."""
    if Verdict.PASSED in (first, second):
        return Verdict.PASSED
    return Verdict.NOT_RUN if Verdict.NOT_RUN in (first, second) else first


def _either(first: Verdict, second: Verdict) -> Verdict:
    """Return level 2, that of the frequency test, if either test failed."""
    if first in FAILED or second in FAILED:
        return Verdict.LEVEL_2
    return Verdict.NOT_RUN if Verdict.NOT_RUN in (first, second) else Verdict.PASSED
