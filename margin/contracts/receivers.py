from typing import Any

from django.dispatch import receiver

from accounts.jobs import enqueue
from margin.contracts.models import ContractTerms, Eligibility, Fixing
from margin.contracts.tasks import check
from margin.runs.models import Run, RunRequest
from margin.runs.signals import run_published
from rates.signals import announce_market_change, on_change


@receiver(run_published)
def after_run(run: Run, **_: Any) -> None:
    # A run for a few accounts' own rows changes no contract and no price.
    if RunRequest.unscoped.filter(run=run, accounts__isnull=True).exists():
        enqueue(check, run.date.isoformat())


@on_change(Fixing)
def fixing_changed(fixing: Fixing) -> None:
    announce_market_change(fixing.date, None, underlyings=[fixing.underlying_id])
    enqueue(check)


def terms_changed(row: ContractTerms | Eligibility) -> None:
    enqueue(check)


on_change(ContractTerms)(terms_changed)
on_change(Eligibility)(terms_changed)
