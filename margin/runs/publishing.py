"""Ending a run: all of its results, its participants' capital and their findings appear together, or none does."""

import logging

from django.db import InterfaceError, OperationalError, transaction
from django.forms import model_to_dict
from django.utils import timezone

from accounts.positions.models import Snapshot
from margin.runs.capital import capital_of
from margin.runs.findings import raise_findings
from margin.runs.models import AccountResult, ParticipantResult, Run, RunRequest
from margin.runs.planning import Scope
from margin.runs.signals import run_published

logger = logging.getLogger(__name__)


@transaction.atomic
def publish_if_ready(run_id: int) -> Run | None:
    """End a run once all its chunks are done: make its results current, then store capital and findings.

    If that fails, the run is marked as failed and its results are deleted. Returns the run if this call ended it.
    """
    running = Run.unscoped.filter(pk=run_id, status=Run.Status.RUNNING)
    if running.filter(chunks__isnull=False, chunks__done_at=None).exists():
        return None
    run = running.select_for_update(no_key=True).first()
    if run is None:
        return None
    try:
        with transaction.atomic():
            _publish(run)
        run.status = Run.Status.DONE
    except (OperationalError, InterfaceError):
        raise  # The sweep tries again.
    except Exception as error:
        logger.exception("Run %s failed.", run)
        run.status, run.error = Run.Status.FAILED, repr(error)
        run.account_results.all().delete()
    run.finished_at = timezone.now()
    run.save()
    run.chunks.all().delete()
    return run


def _publish(run: Run) -> None:
    """Make the run's results current in place of the old ones, then store each firm's capital and findings."""
    overtaken = _overtaken(run)
    run.account_results.filter(participant__in=overtaken).delete()
    run.participants.remove(*overtaken)
    scope: Scope = {
        participant: None if participant in run.whole_participants else set()
        for participant in run.participants.order_by("pk").values_list("pk", flat=True)
    }
    errors = set()
    for chunk in run.chunks.exclude(participant__in=overtaken):
        AccountResult.unscoped.filter(pk__among=chunk.outdated).update(is_current=False, replaced_by=run)
        run.accounts_examined += len(chunk.accounts)
        errors.add(chunk.error)
        if (accounts := scope[chunk.participant_id]) is not None:
            accounts.update(chunk.accounts)
    run.accounts_computed = run.account_results.update(is_current=True)
    run.error = "\n".join(sorted(errors - {""}))

    rulebook = run.rules()
    for participant_id, accounts in scope.items():
        raise_findings(_store(capital_of(participant_id, run.date, rulebook), run), accounts, rulebook)
    run_published.send(None, run=run, scope=scope)


def _overtaken(run: Run) -> set[int]:
    """Return the participants whose snapshot was replaced during the run, and for whom a new run is requested.

    Their results are dropped, since their chunks may mix the two snapshots.
    """
    newer = Snapshot.unscoped.filter(date=run.date, is_current=True).exclude(pk__in=run.snapshots)
    awaited = RunRequest.unscoped.filter(date=run.date, run=None, accounts__isnull=True).values("participant")
    return set(newer.filter(participant__in=awaited).values_list("participant", flat=True))


def _store(capital: ParticipantResult, run: Run) -> ParticipantResult:
    """Save a capital result as the current one and return it. If nothing has changed, keep and return the old one."""
    current = ParticipantResult.unscoped.filter(participant=capital.participant_id, date=run.date, is_current=True)
    capital.run, capital.is_current = run, True
    before = current.select_related("run").first()
    if before and _substance(before) == _substance(capital):
        return before
    current.update(is_current=False, replaced_by=run)
    capital.save()
    return capital


def _substance(capital: ParticipantResult) -> tuple[object, ...]:
    return capital.run.rulebook, capital.run.parameters, model_to_dict(capital, exclude=["id", "run"])
