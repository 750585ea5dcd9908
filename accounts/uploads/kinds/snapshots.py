"""Gathers a file's rows into snapshots, and replaces those that differ from the desk's.

Rows wait in a temporary file, and are compared through one sum for each account, so memory does not grow with them.
"""

import datetime
import json
import pickle
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache
from tempfile import TemporaryFile
from typing import Any, Self

from django.core.exceptions import ValidationError

from accounts.models import Account, Participant
from accounts.positions.models import CashBalance, Position, Snapshot, UnusedRow
from accounts.positions.snapshots import current_snapshots, new_version
from accounts.positions.validation import validate_snapshot_day
from tabular.bulk import insert_rows
from tabular.kinds.load import Load
from tabular.problems import BadValue, Problem
from tabular.wording import N_, Message, Value

BATCH = 10_000
NAMED_ACCOUNTS = 20


@dataclass
class PendingSnapshot:
    """What a file says of one participant on one day."""

    index: int
    participant: Participant
    date: datetime.date
    sums: defaultdict[int, int] = field(default_factory=lambda: defaultdict(int))
    rows: int = 0
    unused: list[tuple[int, int, dict[str, Any]]] = field(default_factory=list)  # account, row and cause

    def add_unused(self, account_id: int, row: int, cause: dict[str, Any]) -> None:
        self.sums[account_id] += hash(json.dumps([row, cause], sort_keys=True))
        self.unused.append((account_id, row, cause))

    def add(self, account_id: int, content: Sequence[object]) -> None:
        # Hashed as text, since the hash of -1 is that of -2. Summed, so that the order of rows does not count.
        self.sums[account_id] += hash(repr([each.normalize() if type(each) is Decimal else each for each in content]))
        self.rows += 1


class Snapshots:
    """Gathers a file's rows into snapshots. `fields` are the model's columns after the snapshot and the account."""

    def __init__(self, load: Load, model: type[Position | CashBalance], kind: str, fields: Sequence[str]) -> None:
        self._load, self._model, self._kind, self._fields = load, model, kind, fields
        self.books: dict[tuple[int, datetime.date], PendingSnapshot] = {}
        self._pending: list[tuple[Any, ...]] = []
        self._batches = 0
        self._fault = cache(day_fault)

    def __enter__(self) -> Self:
        self._spool = TemporaryFile()
        return self

    def __exit__(self, *error: object) -> None:
        self._spool.close()

    def book(self, participant: Participant, day: datetime.date) -> PendingSnapshot:
        if (participant.pk, day) not in self.books:
            if fault := self._fault(day):
                raise BadValue(fault, "date")
            self.books[participant.pk, day] = PendingSnapshot(len(self.books), participant, day)
        return self.books[participant.pk, day]

    def add(self, book: PendingSnapshot, account_id: int, content: Sequence[object]) -> None:
        book.add(account_id, content)
        if not self._load.preview and not self._load.problems:
            self._pending.append((book.index, account_id, *content))
            if len(self._pending) == BATCH:
                pickle.dump(self._pending, self._spool)
                self._pending, self._batches = [], self._batches + 1

    def set_aside(self, book: PendingSnapshot, account_id: int, problem: Problem) -> None:
        """Record a row that cannot be used, which leaves its account incomplete."""
        book.add_unused(account_id, problem.row or 0, problem.cause.to_json())

    def replace(self, new_accounts: Mapping[int, int]) -> None:
        """Replace the snapshots that differ from the desk's, unless this is a preview.

        `new_accounts` gives the keys of the accounts that had only a provisional one when their rows were added.
        """
        load = self._load
        changed = [book for book in self.books.values() if self._differs(book)]
        if load.preview or not changed:
            return
        snapshots = {book.index: new_version(book.participant.pk, book.date, self._kind, load.user) for book in changed}
        for batch in self._spooled():
            rows = (
                (snapshots[index].pk, new_accounts.get(account, account), *content)
                for index, account, *content in batch
                if index in snapshots
            )
            insert_rows(self._model, ["snapshot", "account", *self._fields], rows)
            load.progress(load.row_count)
        UnusedRow.scoped.bulk_create(
            (
                UnusedRow(snapshot=snapshots[book.index], account_id=new_accounts.get(key, key), row=row, cause=cause)
                for book in changed
                for key, row, cause in book.unused
            ),
            batch_size=1000,
        )
        for snapshot in snapshots.values():
            snapshot.row_count = self._model.scoped.filter(snapshot=snapshot).count()
            snapshot.save(update_fields=["row_count"])

    def _spooled(self) -> Iterator[list[tuple[Any, ...]]]:
        self._spool.seek(0)
        for _ in range(self._batches):
            yield pickle.load(self._spool)
        yield self._pending

    def _differs(self, book: PendingSnapshot) -> bool:
        current = current_snapshots(book.date, self._kind).filter(participant=book.participant).first()
        stored = PendingSnapshot(book.index, book.participant, book.date)
        if current:
            rows = self._model.scoped.filter(snapshot=current).order_by().values_list("account", *self._fields)
            for account_id, *content in rows.iterator(BATCH):
                stored.add(account_id, content)
            for unused in UnusedRow.scoped.filter(snapshot=current).values_list("account", "row", "cause"):
                stored.add_unused(*unused)
        load, differing = self._load, []
        for account_id in book.sums.keys() | stored.sums.keys():
            now, before = book.sums.get(account_id), stored.sums.get(account_id)
            if now == before:
                load.count(_HOLDERS[self._kind], "unchanged")
            else:
                load.count(_HOLDERS[self._kind], "added" if before is None else "removed" if now is None else "changed")
                differing.append(account_id)
        if current and not differing:
            load.count(Snapshot, "unchanged")
            return False
        self._describe(book, stored, current.version if current else 0, differing)
        return True

    def _describe(self, book: PendingSnapshot, stored: PendingSnapshot, version: int, differing: list[int]) -> None:
        load = self._load
        load.count(Snapshot, "changed" if version else "added")
        facts: dict[str, Value] = {"table": _TABLES[self._kind], "code": book.participant.code, "date": book.date}
        rows = book.rows
        if not version:
            load.summarize(Message("{table} of {code} on {date}: a first snapshot. Rows: {rows}.", rows=rows, **facts))
            return
        load.summarize(
            Message(
                "{table} of {code} on {date}: version {version} is replaced, and kept. Rows: from {before} to {rows}.",
                version=version,
                before=stored.rows,
                rows=rows,
                **facts,
            )
        )
        if gone := [key for key in differing if key not in book.sums]:
            cause = Message("Accounts no longer in the file ({count}): {names}", count=len(gone), names=_numbers(gone))
            load.summarize(cause)
        if 2 * len(gone) > len(stored.sums) and not load.nil:
            load.caution(
                Message(
                    "{table} of {code} on {date}: the file leaves out {gone} of the {before} accounts, which will then "
                    "hold none. It replaces the whole day, so send every account, not only those that changed.",
                    gone=len(gone),
                    before=len(stored.sums),
                    **facts,
                )
            )
        if others := [key for key in differing if key > 0 and key in book.sums]:
            load.summarize(
                Message("Accounts that differ ({count}): {names}", count=len(others), names=_numbers(others))
            )


_HOLDERS = {"positions": N_("Accounts with positions"), "cash": N_("Accounts with cash")}
_TABLES = {"positions": Message("Positions"), "cash": Message("Cash")}


def _numbers(account_ids: list[int]) -> str:
    shown = Account.scoped.filter(pk__in=sorted(account_ids)[:NAMED_ACCOUNTS]).values_list("number", flat=True)
    return ", ".join(shown) + (" …" if len(account_ids) > NAMED_ACCOUNTS else "")


def day_fault(day: datetime.date) -> Message | None:
    try:
        validate_snapshot_day(day)
    except ValidationError as error:
        return Message("{date}: {cause}", date=day, cause=error.messages[0])
    return None
