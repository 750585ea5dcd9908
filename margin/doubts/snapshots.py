"""A day's positions or cash that look cut short, or sent twice."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from hashlib import sha256
from typing import Any

from django.db.models import Q, QuerySet

from accounts.models import Account
from accounts.positions.models import Snapshot
from margin.doubts.doubt import Doubt
from margin.doubts.findings import CASH, POSITIONS
from margin.findings.kinds import Kind
from rates.history.jumps import trimmed
from rates.securities.models import Split
from tabular.wording import Message, Value

KIND_OF: dict[str, Kind] = {Snapshot.Kind.POSITIONS: POSITIONS, Snapshot.Kind.CASH: CASH}
# One account that closes, or one holding that doubles, is ordinary business.
FEWEST = 2
# Doubling is looked for in this many accounts, the first by number, so that a long book is not read at each edit.
SAMPLE = 200

_HELD = ("account", "series", "underlying", "maturity", "contract_rate", "against", "basket")


def snapshot_doubt(snapshot: Snapshot, baseline: Snapshot | None) -> Doubt | None:
    """Return why a snapshot may be wrong, beside the last one that is trusted. Call it in the firm's scope."""
    sample = list(_holders(snapshot).order_by("number").values_list("pk", flat=True)[:SAMPLE])
    message = _repeated(snapshot, sample)
    if baseline and not message:
        message = _gone(snapshot, baseline) or _doubled(snapshot, baseline, sample)
    if message is None:
        return None
    since = baseline.date if baseline else None
    return Doubt.of(KIND_OF[snapshot.kind], snapshot.date, message, _digest(snapshot), baseline=since)


def _is_cash(snapshot: Snapshot) -> bool:
    return snapshot.kind == Snapshot.Kind.CASH


def _rows(snapshot: Snapshot) -> QuerySet[Any]:
    return (snapshot.cash_balances if _is_cash(snapshot) else snapshot.positions).order_by()


def _holders(snapshot: Snapshot) -> QuerySet[Account]:
    set_aside = snapshot.unused_rows.values("account")
    return Account.scoped.filter(Q(pk__in=_rows(snapshot).values("account")) | Q(pk__in=set_aside))


def _amounts(snapshot: Snapshot, rows: QuerySet[Any]) -> Iterable[tuple[Any, ...]]:
    """Return what each row holds, with its amount last."""
    return rows.values_list(*(("account", "amount") if _is_cash(snapshot) else (*_HELD, "quantity")))


def _gone(snapshot: Snapshot, baseline: Snapshot) -> Message | None:
    held = _rows(baseline).exclude(amount=0) if _is_cash(baseline) else _rows(baseline)
    before = Account.scoped.filter(pk__in=held.values("account"))
    gone = before.exclude(pk__in=_holders(snapshot)).count()
    if gone < FEWEST or 2 * gone <= (count := before.count()):
        return None
    values: dict[str, Value] = {"day": snapshot.date, "gone": gone, "count": count, "before": baseline.date}
    if _is_cash(snapshot):
        return Message("The cash of {day} lacks {gone} of the {count} accounts of {before}.", **values)
    return Message("The positions of {day} lack {gone} of the {count} accounts of {before}.", **values)


def _repeated(snapshot: Snapshot, sample: list[int]) -> Message | None:
    if _is_cash(snapshot):
        return None
    times = Counter(_amounts(snapshot, _rows(snapshot).filter(account__in=sample))).values()
    if not _is_most(sum(each > 1 for each in times), len(times)):
        return None
    return Message("Most rows of the positions of {day} are there more than once.", day=snapshot.date)


def _doubled(snapshot: Snapshot, baseline: Snapshot, sample: list[int]) -> Message | None:
    split = Split.objects.filter(effective_from__gt=baseline.date, effective_from__lte=snapshot.date)
    shares = list(split.values_list("underlying", flat=True))

    def net(each: Snapshot) -> dict[tuple[Any, ...], Decimal]:
        rows = _rows(each).filter(account__in=sample)
        if shares and not _is_cash(each):
            rows = rows.exclude(underlying__in=shares).exclude(series__product__underlying__in=shares)
        sums: defaultdict[tuple[Any, ...], Decimal] = defaultdict(Decimal)
        for *held, amount in _amounts(each, rows):
            sums[tuple(held)] += amount
        return {held: amount for held, amount in sums.items() if amount}

    before, now = net(baseline), net(snapshot)
    if not _is_most(sum(now.get(held) == 2 * amount for held, amount in before.items()), len(before)):
        return None
    days: dict[str, date] = {"day": snapshot.date, "before": baseline.date}
    if _is_cash(snapshot):
        return Message("Most cash balances of {day} are exactly twice those of {before}.", **days)
    return Message("Most positions of {day} are exactly twice those of {before}.", **days)


def _is_most(part: int, whole: int) -> bool:
    return part >= FEWEST and 2 * part > whole


def _digest(snapshot: Snapshot) -> int:
    """Return a hash of the rows that does not depend on their order or their ids."""
    held = ("underlying__symbol", "series__product__symbol", "series__expiry", "series__kind", "series__strike")
    columns = ("amount",) if _is_cash(snapshot) else (*held, "maturity", "contract_rate", "quantity")
    rows = _rows(snapshot).values_list("account__number", *columns).iterator()
    texts = (repr([trimmed(each) if isinstance(each, Decimal) else each for each in row]) for row in rows)
    return sum(int.from_bytes(sha256(text.encode()).digest()[:16]) for text in texts)
