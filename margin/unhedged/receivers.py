from typing import Any

from django.dispatch import receiver

from accounts.signals import announce_book_change
from margin.runs.models import ParticipantResult, Run
from margin.runs.planning import Scope
from margin.runs.signals import run_published
from margin.unhedged.findings import follow_concentration
from margin.unhedged.models import CurrencyElection
from rates.signals import on_change


@on_change(CurrencyElection)
def election_changed(election: CurrencyElection) -> None:
    announce_book_change(election.participant_id, election.effective_from, None)


@receiver(run_published)
def after_run(run: Run, scope: Scope, **_: Any) -> None:
    for capital in ParticipantResult.unscoped.filter(date=run.date, participant__in=scope, is_current=True):
        follow_concentration(capital)
