"""The concentration charge, followed through the same steps as the accounts whose margins make it."""

from collections.abc import Mapping
from decimal import Decimal

from margin.changes.parts import ZERO, Amounts, Part
from margin.rules.rulebook import Rulebook
from margin.rules.unhedged.concentration import concentrations
from margin.runs.models import ParticipantResult


def charged_currencies(before: ParticipantResult, after: ParticipantResult) -> set[str]:
    return {row["currency"] for row in (*before.concentration, *after.concentration) if Decimal(row["charge"])}


def concentration_parts(
    before: ParticipantResult,
    after: ParticipantResult,
    moves: Mapping[Part, Amounts],
    later_rules: Rulebook,
    gain: Decimal = ZERO,
) -> dict[Part, Decimal]:
    """Split the change in the concentration charge into its causes.

    The firm's own `gain` comes at the step of the prices, a currency's group at that of the rates, the threshold's
    share at that of the rules, and the reported assets last.
    """
    assets, minimum, charge = before.net_allowable_assets, before.minimum_capital, before.concentration_charge
    assert assets is not None
    assert minimum is not None
    assert charge is not None
    assert after.concentration_charge is not None
    old, new = ({row["currency"]: row for row in result.concentration} for result in (before, after))
    currencies = charged_currencies(before, after)
    margins = {code: Decimal(old[code]["margin"]) if code in old else ZERO for code in currencies}
    groups = {code: row["group"] for code, row in (new | old).items()}
    share = before.run.rules()["concentration_threshold"]

    parts, assets = {}, assets + before.counted_gain + gain
    for part in Part:
        margins = {code: margin + moves[part].currencies.get(code, ZERO) for code, margin in margins.items()}
        if part is Part.RATES:
            groups |= {code: row["group"] for code, row in new.items()}
        elif part is Part.RULES:
            share = later_rules["concentration_threshold"]
        charges = (each.charge for each in concentrations(margins, groups, assets, minimum, share))
        then = after.concentration_charge if part is Part.REPORTED else sum(charges, ZERO)
        parts[part], charge = then - charge, then
    return parts
