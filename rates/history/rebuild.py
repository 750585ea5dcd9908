"""Rebuilding stored rates. Each rulebook's history is kept as though that rulebook had always applied."""

from collections import defaultdict
from dataclasses import replace
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from functools import cache
from itertools import zip_longest

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from rates.history.arrivals import lock
from rates.history.series import Methods, history_of
from rates.models import FLOATING_CLASSES, ComputedRate, PendingUpdate, TrackingPair, Underlying
from rates.schemes import SCHEMES
from rates.signals import announce_market_change, rates_updated
from rates.volatility.history import History
from rates.volatility.interval import CLOSES_NEEDED
from rates.volatility.life import Floor, Method, Step, walk


@transaction.atomic
def update_rates(underlying_id: int) -> None:
    """Rebuild the rates of an underlying and of its pairs, if an update is pending."""
    pairs = list(
        TrackingPair.objects.filter(Q(first=underlying_id) | Q(second=underlying_id)).select_related("first", "second")
    )
    # Locked in a fixed order, so that the workers of a pair's two series cannot deadlock.
    involved = {underlying_id, *(pair.first_id for pair in pairs), *(pair.second_id for pair in pairs)}
    underlying = {each: lock(each) for each in sorted(involved)}[underlying_id]
    pending = dict(PendingUpdate.objects.filter(underlying=underlying_id).values_list("pk", "since"))
    if underlying is None or not pending:
        return
    history = history_of(underlying)
    has_own_rate = underlying.asset_class in FLOATING_CLASSES
    changed = _store(underlying, None, history if has_own_rate else History.of(underlying.symbol, {}))
    # The unrounded interval of every later day rests on a corrected close too.
    if len(history.days) >= CLOSES_NEEDED:
        changed += [since for since in pending.values() if since and since < history.days[-1]]
    if changed:
        announce_market_change(min(changed), None, underlyings=[underlying_id])
    for pair in pairs:
        legs = (history if leg == underlying else history_of(leg) for leg in (pair.first, pair.second))
        if changed := _store(pair.first, pair.second, History.tracking(*legs)):
            announce_market_change(min(changed), None, underlyings=[pair.first_id, pair.second_id])
    PendingUpdate.objects.filter(underlying=underlying_id, pk__in=pending).delete()
    rates_updated.send(None, underlying=underlying)


def _store(underlying: Underlying, against: Underlying | None, history: History) -> list[date]:
    """Keep the steps that still stand and supersede the rest. Returns the first day of each rulebook's change."""

    @cache
    def steps_of(method: Method, floors: tuple[Floor, ...]) -> list[Step]:
        return [_as_stored(step) for step in walk(history, method, floors)]

    methods = Methods(underlying, against)
    current = ComputedRate.objects.filter(underlying=underlying, against=against, superseded_at=None)
    stored = defaultdict(list)
    for row in current.order_by("pk"):
        stored[row.rulebook].append(row)
    changed, new = [], []
    for rulebook in SCHEMES:
        steps = steps_of(methods.method(rulebook), methods.floors(rulebook, history.days[0])) if history.days else []
        known = [row.step for row in stored[rulebook]]
        kept = next((index for index, (old, step) in enumerate(zip_longest(known, steps)) if old != step), None)
        if kept is None:
            continue
        if kept < len(known):
            current.filter(rulebook=rulebook, pk__gte=stored[rulebook][kept].pk).update(superseded_at=timezone.now())
        new += [
            ComputedRate.of(step, underlying.pk, against.pk if against else None, rulebook) for step in steps[kept:]
        ]
        changed.append(min(step.applies_from for step in known[kept:] + steps[kept:]))
    ComputedRate.objects.bulk_create(new, batch_size=500)
    return changed


def _as_stored(step: Step) -> Step:
    if step.decision.interval is None:
        return step
    interval = step.decision.interval.quantize(Decimal("0.0001"), ROUND_HALF_UP)
    return replace(step, decision=replace(step.decision, interval=interval))
