"""Computing stored results again from nothing but what they kept."""

import json
from collections import defaultdict
from collections.abc import Iterator
from copy import copy
from decimal import Decimal

from django.db.models import QuerySet

from accounts.scoping import scope
from margin.rules.early_warning import Reported
from margin.rules.results import ZERO, to_cents
from margin.rules.unhedged.concentration import concentrations
from margin.runs import methods
from margin.runs.capital import conclude
from margin.runs.gains import Gain
from margin.runs.models import AccountResult, CapitalStatus, CapitalWorking, ParticipantResult, Run
from margin.runs.models.results import as_left_by
from margin.runs.netting import as_margins, reproduce_nettings, savings
from tabular.batches import batches

_CAPITAL_FIGURES = (
    *("gain", "inventory_requirement", "client_deficiencies", "concentration_charge"),
    *("total_margin", "excess", "excess_at_most"),
)


def reproduce(results: QuerySet[AccountResult]) -> Iterator[tuple[AccountResult, bool]]:
    """Yield each complete result, and whether this version of the desk computes the same figures from its inputs."""
    complete = results.filter(is_complete=True).order_by()
    for run in Run.unscoped.filter(pk__in=complete.values("run")).order_by("pk"):
        rulebook = run.rules()
        rows = (
            complete.filter(run=run)
            .select_related("explanation", "account", "participant")
            .prefetch_related("explanation__bundle")
            .iterator(2000)
        )
        for batch in batches(rows, 1000):
            by_settings = defaultdict(list)
            for row in batch:
                by_settings[json.dumps(row.explanation.content["settings"])].append(row)
            for settings, alike in by_settings.items():
                accounts = [row.explanation.inputs() for row in alike]
                outcomes = methods.compute(accounts, json.loads(settings), rulebook, run.date)
                for row, outcome in zip(alike, outcomes, strict=True):
                    again = outcome.result
                    same = (again.requirement, again.deficiency) == (row.requirement, row.deficiency)
                    yield row, same and row.equity in (None, again.equity)


def reproduce_capital(results: QuerySet[ParticipantResult]) -> Iterator[tuple[ParticipantResult, bool]]:
    """Yield each complete capital result, and whether its accounts' results and what it kept still give it."""
    nettings = {capital.pk: agrees for capital, agrees in reproduce_nettings(results)}
    for capital in results.filter(is_complete=True).select_related("run", "participant").order_by("pk").iterator():
        with scope(capital.participant_id):
            agrees = _agrees(capital)
        yield capital, agrees and nettings.get(capital.pk, True)


def _agrees(capital: ParticipantResult) -> bool:
    again, rulebook = copy(capital), capital.run.rules()
    inventory, deficiencies = -sum(savings(capital.netting).values(), ZERO), ZERO
    margins = defaultdict(
        Decimal, {code: to_cents(Decimal(each)) for code, each in as_margins(capital.netting).items()}
    )
    stood = as_left_by(AccountResult.scoped.order_by(), capital.run)
    for row in stood.values("is_client", "requirement", "deficiency", "currency_margins").iterator():
        if row["is_client"]:
            deficiencies += row["deficiency"] or ZERO
        else:
            inventory += row["requirement"] or ZERO
        for currency, margin in (row["currency_margins"] or {}).items():
            margins[currency] += to_cents(Decimal(margin))
    if capital.accounts and not stood.exists():
        # The day's account results have been deleted, so only the arithmetic from their stored totals can be checked.
        margins.update({row["currency"]: Decimal(row["margin"]) for row in capital.concentration})
    else:
        again.inventory_requirement, again.client_deficiencies = inventory, deficiencies

    # A result of an earlier release has no gain, and was given no test but that of capital.
    reported, working = Reported(), CapitalWorking.scoped.filter(result=capital).first()
    if working:
        again.gain = Gain.from_json(working.content["gain"]).known
        reported = Reported(**{name: Decimal(text) for name, text in working.content["reported"].items()})
    groups = {row["currency"]: row["group"] for row in capital.concentration}
    charged = {currency: margins[currency] for currency in groups}
    minimum, share = capital.minimum_capital or ZERO, rulebook["concentration_threshold"]
    conclude(again, ZERO, lambda assets: concentrations(charged, groups, assets, minimum, share), reported, rulebook)
    names = [*_CAPITAL_FIGURES, *(["early_warning_tests"] if working else [])]
    if capital.standing == CapitalStatus.PROVISIONAL:
        again.standing = capital.standing if again.standing == CapitalStatus.SOUND else again.standing
    # A status that was kept from an earlier day does not follow from this day's figures.
    names += [] if capital.is_standing_held else ["standing"]
    return all(getattr(again, name) == getattr(capital, name) for name in names)
