"""Turning the requests that wait for a day into a run and its chunks."""

from collections.abc import Iterable
from datetime import date, timedelta
from importlib.metadata import version
from typing import Any, TypeAlias

from django.conf import settings
from django.db import IntegrityError, transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from accounts.models import Participant
from accounts.positions.models import Position, Snapshot
from accounts.positions.snapshots import current_snapshot, current_snapshots
from accounts.scoping import across_firms, in_scope
from margin.rulebooks.in_force import rulebook_on
from margin.rules.storage import number_text
from margin.runs.guarantees import linked
from margin.runs.models import AccountResult, CapitalWorking, Chunk, ParticipantResult, Run, RunRequest
from tabular.batches import batches
from tabular.locks import limit_pauses

ACCOUNTS_A_CHUNK = 1000
MOST_FAILURES = 3
RETRY_PAUSE = timedelta(minutes=5)

# For each participant's id, the ids of the accounts to examine, or None for all.
Scope: TypeAlias = dict[int, set[int] | None]


@across_firms()
def waiting_requests() -> QuerySet[RunRequest]:
    """Return the requests that need a run: new ones, and those whose run failed more than `RETRY_PAUSE` ago.

    A request is no longer retried once its day has failed `MOST_FAILURES` times since it was made.
    """
    failed = Run.scoped.filter(status=Run.Status.FAILED, date=OuterRef("date"))
    failures = failed.filter(started_at__gte=OuterRef("requested_at")).order_by("pk")
    worth_retrying = Q(run__status=Run.Status.FAILED, run__finished_at__lt=timezone.now() - RETRY_PAUSE)
    due = RunRequest.scoped.filter(Q(run=None) | worth_retrying & ~Exists(failures[MOST_FAILURES - 1 :]))
    return due.exclude(Exists(_set_aside().filter(date=OuterRef("date"), participants=OuterRef("participant"))))


def _set_aside() -> QuerySet[Run]:
    """Return the stalled runs that are still under way. Their firms take part in no other run of that day."""
    return Run.scoped.filter(status=Run.Status.RUNNING, is_set_aside=True)


@transaction.atomic
@across_firms()
def start_run(day: date) -> Run | None:
    """Create a run, with its chunks, from all the requests that are waiting for a day.

    Returns None if none is waiting, or if the day has a run under way: that run starts the next when it ends.
    """
    limit_pauses(settings.CHUNK_SECONDS)
    requests = RunRequest.scoped.filter(date=day)
    if not waiting_requests().filter(date=day).exists() or not (run := _claim(day)):
        return None
    # What a failed run left undone is taken up with the new requests.
    busy = set(_set_aside().filter(date=day, participants__isnull=False).values_list("participants", flat=True))
    taken = list(requests.filter(Q(run=None) | Q(run__status=Run.Status.FAILED)).exclude(participant__in=busy))
    if not taken:
        transaction.set_rollback(True)
        return None
    for ids in batches(request.pk for request in taken):
        requests.filter(pk__in=ids).update(run=run)

    run.snapshots = list(Snapshot.scoped.filter(date=day, is_current=True).values_list("pk", flat=True))
    scope = _scope(day, taken)
    for participant_id in busy & scope.keys():
        _postpone(day, participant_id, scope.pop(participant_id))
    run.participants.set(scope)
    run.whole_participants = sorted(participant for participant, accounts in scope.items() if accounts is None)
    run.save()
    for participant_id, chosen in scope.items():
        if chosen:
            chosen.update(guarantee.account_id for guarantee in linked(participant_id, day, chosen))
        accounts = sorted(_every_account(participant_id, day) if chosen is None else chosen)
        Chunk.scoped.bulk_create(
            Chunk(run=run, participant_id=participant_id, accounts=batch)
            for batch in batches(accounts, ACCOUNTS_A_CHUNK)
        )
    return run


def _postpone(day: date, participant_id: int, accounts: set[int] | None) -> None:
    """Keep a firm's share of a request for the whole book until its stalled run has ended."""
    chosen = None if accounts is None else sorted(accounts)
    RunRequest.scoped.create(date=day, cause=RunRequest.Cause.MARKET, participant_id=participant_id, accounts=chosen)


def _claim(day: date) -> Run | None:
    """Create the day's run under the rules in force, or return None if one is already under way."""
    rulebook = rulebook_on(day)
    parameters = {name: number_text(rulebook[name]) for name in rulebook.parameters}
    try:
        with transaction.atomic():
            return Run.scoped.create(
                date=day, rulebook=rulebook.name, parameters=parameters, version=version("margindesk")
            )
    except IntegrityError:
        return None


def _scope(day: date, requests: list[RunRequest]) -> Scope:
    """Return the accounts that these requests concern. A firm with no result for the day yet is examined whole."""
    reporting = set(current_snapshots(day).values_list("participant", flat=True))
    computed = set(ParticipantResult.scoped.filter(date=day, is_current=True).values_list("participant", flat=True))
    scope: Scope = {}

    def include(participant_id: int, accounts: Iterable[int] | None) -> None:
        known = scope.setdefault(participant_id, set())
        if accounts is None or participant_id not in computed:
            scope[participant_id] = None
        elif known is not None:
            known.update(accounts)

    series = {each for request in requests for each in request.series or ()}
    for participant_id, account_id in _holders(day, series):
        include(participant_id, [account_id])
    # The day's gain also needs the prices of what a firm no longer holds.
    steps = CapitalWorking.scoped.filter(result__date=day, result__is_current=True, unheld__isnull=False)
    whole_market = any(each.participant_id is None and each.series is None for each in requests)
    for participant_id, unheld in steps.values_list("result__participant", "unheld"):
        if whole_market or series.intersection(unheld or ()):
            include(participant_id, [])
    for request in requests:
        if request.participant_id is not None:
            include(request.participant_id, request.accounts)
        elif request.series is None:
            # Only the evening run or a user's takes in firms that have sent nothing: a price at noon must not make them
            # late.
            is_market = request.cause == RunRequest.Cause.MARKET
            expected = set() if is_market else set(Participant.active_on(day).values_list("pk", flat=True))
            scope.update(dict.fromkeys(reporting | expected))
    return dict(sorted(scope.items()))


def _holders(day: date, series: set[int]) -> set[tuple[int, int]]:
    positions = Position.scoped.filter(snapshot__in=current_snapshots(day)).order_by()
    return {
        holder
        for ids in batches(sorted(series), 10_000)
        for holder in positions.filter(series__in=ids).values_list("snapshot__participant", "account").distinct()
    }


@in_scope
def _every_account(participant_id: int, day: date) -> set[int]:
    """Return the ids of the firm's accounts that hold something on the day, or that have a current result for it."""
    sources: list[QuerySet[Any]] = [AccountResult.scoped.filter(date=day, is_current=True)]
    if positions := current_snapshot(day):
        sources += [positions.positions.all(), positions.unused_rows.all()]
    if cash := current_snapshot(day, Snapshot.Kind.CASH):
        sources.append(cash.cash_balances.all())
    return {account for rows in sources for account in rows.order_by().values_list("account", flat=True).distinct()}
