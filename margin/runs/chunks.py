"""Computing one chunk of a run. Its results stay hidden until the run is published."""

import hashlib
import json
import logging
from datetime import date, datetime
from decimal import Decimal
from functools import lru_cache
from typing import Any, NamedTuple

from django import conf
from django.utils import timezone

from accounts.models import Account
from margin.doubts.doubt import stored
from margin.findings.kinds import Detection
from margin.runs import methods
from margin.runs.capital import currency_margins
from margin.runs.claims import WorkersLostError, claim
from margin.runs.doubts.accounts import doubts_for
from margin.runs.explanations import InputWriter, as_text, store_explanations
from margin.runs.guarantees import with_relief
from margin.runs.inputs import AccountInputs, inputs_of
from margin.runs.market import Market
from margin.runs.models import AccountResult, Chunk, Run
from margin.runs.own.uses import own_records, price_differences
from tabular.bulk import insert_rows
from tabular.memory import collector_paused
from tabular.wording import Message

logger = logging.getLogger(__name__)

# No real account comes near this figure, and beyond it SQLite would lose cents.
LARGEST_FIGURE = Decimal(10) ** 13


def compute_chunk(chunk_id: int) -> int | None:
    """Compute a chunk's accounts and return the id of its run.

    An account whose inputs have not changed keeps its current result. Returns None if another delivery of the task has
    done the chunk or is doing it.
    """
    chunk = claim(Chunk.unscoped.filter(pk=chunk_id, done_at=None), _work, _give_up, conf.settings.CHUNK_SECONDS)
    return chunk.run_id if chunk else None


def _work(chunk: Chunk) -> None:
    with collector_paused():
        _compute(chunk)
    _mark_done(chunk)


def _mark_done(chunk: Chunk) -> None:
    chunk.done_at = timezone.now()
    chunk.save()


def _standing_results(chunk: Chunk) -> dict[int, tuple[int, str]]:
    current = AccountResult.scoped.filter(date=chunk.run.date, account__among=chunk.accounts, is_current=True)
    return {
        account: (pk, fingerprint) for account, pk, fingerprint in current.values_list("account", "pk", "fingerprint")
    }


@lru_cache(maxsize=1)
def _market(run: Run, started_at: datetime) -> Market:
    """Return the run's market, read once for all the chunks that this process computes.

    `started_at` is only part of the cache key: two databases may each have a run with the same id.
    """
    return Market(run.date, run.rulebook)


def market_of(run: Run) -> Market:
    return _market(run, run.started_at)


def _compute(chunk: Chunk) -> None:
    """Compute and store each account whose fingerprint, a hash of its inputs and rules, has changed.

    The results that these replace, and those of accounts that now hold nothing, are listed in `chunk.outdated`.
    """
    run = chunk.run
    rulebook, writer = run.rules(), InputWriter()
    settings = methods.settings_of(chunk.participant_id, run.date)
    shared = [run.version, run.rulebook, run.parameters]
    common = hashlib.sha256(json.dumps(shared, sort_keys=True).encode()).hexdigest()
    outdated = _standing_results(chunk)

    changed = []
    firm, market = chunk.participant_id, market_of(run)
    doubts = doubts_for(firm, market)
    books = inputs_of(firm, chunk.accounts, market, rulebook, doubts=doubts)
    for book in with_relief(firm, books, market, rulebook, doubts):
        inputs = writer.inputs(book.account, methods.narrowed(settings, book.account))
        said: list[object] = [*book.gaps, *book.causes.values(), *(remark.message for remark in book.remarks)]
        said += [*own_records(book.uses), *price_differences(book.uses), *book.notes]
        said += sorted({doubt.key for doubt in book.doubts})
        fingerprint = hashlib.sha256(f"{common}{inputs}{said}{book.cash_is_known}".encode()).hexdigest()[:32]
        if outdated.get(book.account_id, (0, ""))[1] == fingerprint:
            del outdated[book.account_id]
        else:
            changed.append((book, inputs, fingerprint))

    outcomes = methods.compute([book.account for book, _, _ in changed], settings, rulebook, run.date)
    rows, texts = [], {}
    for (book, inputs, fingerprint), outcome in zip(changed, outcomes, strict=True):
        rows.append(_row(chunk, book, outcome, fingerprint))
        texts[book.account_id] = as_text(inputs, outcome, writer, book.notes)
    if rows:
        insert_rows(AccountResult, _Row._fields, rows)
        inserted = run.account_results.filter(date=run.date, account__among=texts).order_by()
        store_explanations(run, firm, {pk: texts[account] for pk, account in inserted.values_list("pk", "account")})
    chunk.outdated = [pk for pk, _ in outdated.values()]


class _Row(NamedTuple):
    """The values of one `AccountResult`, for a bulk insert."""

    participant: int
    account: int
    date: date
    run: int
    is_client: bool
    is_complete: bool
    gaps: list[dict[str, Any]]
    requirement: Decimal | None
    equity: Decimal | None
    deficiency: Decimal | None
    house_surcharge: Decimal | None
    currency_margins: dict[str, str] | None
    remarks: list[dict[str, Any]] | None
    own_records: list[dict[str, Any]] | None
    price_differences: list[dict[str, str]] | None
    doubts: list[dict[str, Any]] | None
    fingerprint: str


def _row(chunk: Chunk, book: AccountInputs, outcome: methods.Outcome, fingerprint: str) -> _Row:
    """Return an account's result. A figure that rests on missing data is stored as null, never as zero."""
    result = outcome.result
    requirement, equity, deficiency = result.requirement, result.equity, result.deficiency
    gaps = book.gaps_with(result)
    if any(figure is not None and abs(figure) >= LARGEST_FIGURE for figure in (requirement, equity, deficiency)):
        gaps.append(Message("The figures are too large to be right. Check the quantities and the prices."))
        requirement = None
    if book.lacks_rows:
        requirement = None
    if gaps or not book.cash_is_known:
        equity = None
    return _Row(
        participant=chunk.participant_id,
        account=book.account_id,
        date=chunk.run.date,
        run=chunk.run_id,
        is_client=book.is_client,
        is_complete=not gaps,
        gaps=[gap.to_json() for gap in gaps],
        requirement=requirement,
        equity=equity,
        deficiency=None if gaps else deficiency,
        house_surcharge=None if gaps else outcome.house_surcharge,
        currency_margins=currency_margins(result),
        remarks=[_stored(remark) for remark in (*book.remarks, *outcome.remarks)] or None,
        own_records=own_records(book.uses) or None,
        price_differences=price_differences(book.uses) or None,
        doubts=stored(book.doubts),
        fingerprint=fingerprint,
    )


def _stored(remark: Detection) -> dict[str, Any]:
    amount = {} if remark.amount is None else {"amount": str(remark.amount)}
    message = remark.message.to_json()
    return {"kind": remark.kind.code, "key": remark.key, "article": remark.article, "message": message, **amount}


def _give_up(chunk: Chunk, error: Exception) -> None:
    """Store every account of a failed chunk as incomplete, so that the run can end. The next run tries them again."""
    logger.error("Chunk %s failed.", chunk, exc_info=error)
    chunk.error = "Every worker that took this chunk was lost." if isinstance(error, WorkersLostError) else repr(error)
    chunk.outdated = [pk for pk, _ in _standing_results(chunk).values()]
    gap = Message(
        "The desk failed to compute this account. Its administrator can see why in run {run}.", run=str(chunk.run_id)
    )
    AccountResult.scoped.bulk_create(
        AccountResult(
            participant_id=chunk.participant_id,
            account=account,
            date=chunk.run.date,
            run=chunk.run,
            is_client=account.is_client,
            is_complete=False,
            gaps=[gap.to_json()],
        )
        for account in Account.each_on(chunk.run.date, Account.scoped.filter(pk__among=chunk.accounts))
    )
    _mark_done(chunk)
