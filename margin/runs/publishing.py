"""Ending a run: all of its results, its participants' capital and their findings appear together, or none does."""

import logging
from datetime import date
from functools import partial

from django.conf import settings
from django.db import transaction
from django.forms import model_to_dict
from django.utils import timezone

from accounts.positions.models import Snapshot
from accounts.scoping import across_firms, no_scope, scope
from margin.runs.capital import capital_of
from margin.runs.chunks import market_of
from margin.runs.claims import all_or_nothing
from margin.runs.doubts.capital import with_doubts
from margin.runs.findings import raise_findings
from margin.runs.market import Market
from margin.runs.marks import markets_under
from margin.runs.models import AccountResult, ParticipantResult, Run, RunRequest
from margin.runs.planning import Scope
from margin.runs.signals import run_published
from tabular.locks import limit_pauses

logger = logging.getLogger(__name__)


@transaction.atomic
@across_firms()
def publish_if_ready(run_id: int) -> Run | None:
    """End a run once all its chunks are done: make its results current, then store capital and findings.

    If that fails, the run is marked as failed and its results are deleted. Returns the run if this call ended it.
    """
    running = Run.scoped.filter(pk=run_id, status=Run.Status.RUNNING)
    if running.filter(chunks__isnull=False, chunks__done_at=None).exists():
        return None
    limit_pauses(settings.CHUNK_SECONDS)
    run = running.select_for_update(no_key=True, skip_locked=True).first()
    if run is None:
        return None
    with all_or_nothing(partial(_fail, run)):
        _publish(run)
        run.status = Run.Status.DONE
    run.finished_at = timezone.now()
    run.save()
    run.chunks.all().delete()
    return run


def _fail(run: Run, error: Exception) -> None:
    logger.error("Run %s failed.", run, exc_info=error)
    run.status, run.error = Run.Status.FAILED, repr(error)
    run.account_results.all().delete()
    run.bundles.all().delete()


def _publish(run: Run) -> None:
    """Make the run's results current in place of the old ones, then store each firm's capital and findings."""
    overtaken = _overtaken(run)
    run.account_results.filter(participant__in=overtaken).delete()
    if overtaken:
        run.bundles.filter(participant__in=overtaken).delete()
    run.participants.remove(*overtaken)
    examined: Scope = {
        participant: None if participant in run.whole_participants else set()
        for participant in run.participants.order_by("pk").values_list("pk", flat=True)
    }
    errors = set()
    for chunk in run.chunks.exclude(participant__in=overtaken):
        with scope(chunk.participant_id):
            AccountResult.scoped.filter(pk__among=chunk.outdated).update(is_current=False, replaced_by=run)
        run.accounts_examined += len(chunk.accounts)
        errors.add(chunk.error)
        if (accounts := examined[chunk.participant_id]) is not None:
            accounts.update(chunk.accounts)
    run.accounts_computed = run.account_results.update(is_current=True)
    run.error = "\n".join(sorted(errors - {""}))

    rulebook = run.rules()
    earlier = markets_under(rulebook)

    def markets(day: date) -> Market:
        return market_of(run) if day == run.date else earlier(day)

    for participant_id, accounts in examined.items():
        with scope(participant_id):
            capital = with_doubts(capital_of(participant_id, run.date, rulebook, markets))
            raise_findings(_store(capital, run), accounts, rulebook)
    # Each receiver must say whose rows it reads.
    with no_scope():
        run_published.send(None, run=run, scope=examined)


def _overtaken(run: Run) -> set[int]:
    """Return the participants whose snapshot was replaced during the run, and for whom a new run is requested.

    Their results are dropped, since their chunks may mix the two snapshots.
    """
    newer = Snapshot.scoped.filter(date=run.date, is_current=True).exclude(pk__in=run.snapshots)
    awaited = RunRequest.scoped.filter(date=run.date, run=None, accounts__isnull=True).values("participant")
    return set(newer.filter(participant__in=awaited).values_list("participant", flat=True))


def _store(capital: ParticipantResult, run: Run) -> ParticipantResult:
    """Save a capital result as the current one and return it. If nothing has changed, keep and return the old one."""
    current = ParticipantResult.scoped.filter(date=run.date, is_current=True)
    capital.run, capital.is_current = run, True
    before = current.select_related("run").first()
    if before and _substance(before) == _substance(capital):
        return before
    current.update(is_current=False, replaced_by=run)
    capital.save()
    capital.working.result = capital
    capital.working.save(force_insert=True)
    return capital


def _substance(capital: ParticipantResult) -> tuple[object, ...]:
    return capital.run.rulebook, capital.run.parameters, model_to_dict(capital, exclude=["id", "run"])
