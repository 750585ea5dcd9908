"""What met a margin call: the change in its deficiency, split day by day as "Why it changed" splits it."""

from decimal import Decimal
from itertools import pairwise

from django.utils.text import capfirst
from django.utils.translation import gettext

from margin.changes.parts import Part
from margin.changes.sides import Sides
from margin.changes.steps import split
from margin.runs.models import AccountResult, ParticipantResult, Run
from tabular.wording import N_, Message, Money, joined

MEANS = {
    "deposit": N_("a deposit"),
    "trade": N_("a trade"),
    "market": N_("the market"),
    "other": N_("another cause"),
}
_BY_PART = {
    Part.CASH: "deposit",
    Part.POSITIONS: "trade",
    **dict.fromkeys((Part.PRICES, Part.RATES, Part.TIME), "market"),
}


def what_met(called: AccountResult, capital: ParticipantResult) -> dict[str, str]:
    """Return the dollars that each means took off the deficiency, from the result called on to the day of `capital`.

    An amount is negative if it added to the deficiency. With no result on the last day, the account held nothing.
    """
    results = AccountResult.unscoped.filter(account=called.account_id, is_current=True, is_complete=True)
    between = results.filter(date__gt=called.date, date__lt=capital.date).select_related("run").order_by("date")
    last = results.filter(date=capital.date).first()
    path: list[tuple[Run, AccountResult | None]] = [(each.run, each) for each in (called, *between)]
    path.append((last.run if last else capital.run, last))
    pairs = [Sides(run, later_run).pair(result, later) for (run, result), (later_run, later) in pairwise(path)]
    totals = dict.fromkeys(MEANS, Decimal(0))
    for moves in split(pairs):
        for part, amounts in moves.items():
            totals[_BY_PART.get(part, "other")] -= amounts.deficiency
    return {means: f"{amount:.2f}" for means, amount in totals.items() if amount}


def _largest_first(met_by: dict[str, str]) -> list[tuple[str, Decimal]]:
    return sorted(((MEANS[means], Decimal(amount)) for means, amount in met_by.items()), key=lambda each: -each[1])


def described(met_by: dict[str, str]) -> Message:
    sentences = [
        Message("Met by {means}: {amount}.", means=Message(means), amount=Money(amount))
        if amount > 0
        else Message("Made larger by {means}: {amount}.", means=Message(means), amount=Money(-amount))
        for means, amount in _largest_first(met_by)
    ]
    return joined(sentences) if sentences else Message("The stored results do not show what ended the deficiency.")


def named(met_by: dict[str, str] | None) -> str:
    return str(capfirst(", ".join(gettext(means) for means, amount in _largest_first(met_by or {}) if amount > 0)))
