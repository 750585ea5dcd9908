"""The rate in force on a day: the published one, or else the computed one."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any, TypeVar

from django.db.models import OuterRef, QuerySet, Subquery

from rates.groups.standing import Tables, memberships_on
from rates.groups.tables import RESIDUAL_GROUP
from rates.models import FLOATING_CLASSES, Close, ComputedRate, MarginRate, TrackingPair, TrackingRate, Underlying
from rates.schemes import SCHEMES
from rates.volatility import offside
from rates.volatility.history import stale
from rates.volatility.interval import CLOSES_NEEDED
from tabular.wording import Message

Published = TypeVar("Published", MarginRate, TrackingRate)


@dataclass(frozen=True, slots=True)
class RateInForce:
    """A day's computed and published rates.

    `cause` says why nothing is computed. `step` is the last decision, where the closes set the rate.
    """

    computed: Decimal | None = None
    step: ComputedRate | None = None
    cause: Message | None = None
    published: MarginRate | TrackingRate | None = None

    @property
    def rate(self) -> Decimal | None:
        return self.published.rate if self.published else self.computed


def rates_on(day: date, rulebook: str) -> dict[Underlying, RateInForce]:
    steps = _steps(day, rulebook).filter(underlying=OuterRef("pk"), against=None)
    underlyings = Underlying.objects.annotate(step_id=Subquery(steps[:1]), last_close=_last_close(day, "pk"))
    found = ComputedRate.objects.in_bulk([each.step_id for each in underlyings if each.step_id])
    published = _published(MarginRate.objects.all(), "underlying_id", day)
    groups = {pk: membership.group for pk, membership in memberships_on(day).items()}
    residual_rate = Tables().on(rulebook, RESIDUAL_GROUP, day).spot
    rates: dict[Underlying, RateInForce] = {}
    for each in underlyings:
        if each.asset_class not in FLOATING_CLASSES:
            rates[each] = RateInForce(published=published.get(each.pk))
        elif each.is_currency and groups.get(each.pk, RESIDUAL_GROUP) == RESIDUAL_GROUP:
            rates[each] = RateInForce(residual_rate, published=published.get(each.pk))
        else:
            by_offside_days = each.is_currency and not SCHEMES[rulebook].currencies_float
            needed = offside.WINDOW if by_offside_days else CLOSES_NEEDED
            step = found.get(each.step_id)
            rates[each] = _judged(each.symbol, day, step, [each.last_close], needed, published.get(each.pk))
    return rates


def tracking_rates_on(day: date, rulebook: str) -> dict[TrackingPair, RateInForce]:
    steps = _steps(day, rulebook).filter(underlying=OuterRef("first"), against=OuterRef("second"))
    pairs = TrackingPair.objects.select_related("first", "second").annotate(
        step_id=Subquery(steps[:1]), first_close=_last_close(day, "first"), second_close=_last_close(day, "second")
    )
    found = ComputedRate.objects.in_bulk([pair.step_id for pair in pairs if pair.step_id])
    published = _published(TrackingRate.objects.all(), "pair_id", day)
    return {
        pair: _judged(
            str(pair),
            day,
            found.get(pair.step_id),
            [pair.first_close, pair.second_close],
            CLOSES_NEEDED,
            published.get(pair.pk),
        )
        for pair in pairs
    }


def _steps(day: date, rulebook: str) -> QuerySet[ComputedRate, Any]:
    current = ComputedRate.objects.filter(rulebook=rulebook, superseded_at=None, applies_from__lte=day)
    return current.order_by("-applies_from", "-pk").values("pk")


def _last_close(day: date, underlying: str) -> Subquery:
    closes = Close.objects.filter(underlying=OuterRef(underlying), date__lte=day)
    return Subquery(closes.order_by("-date").values("date")[:1])


def _published(rows: QuerySet[Published], subject: str, day: date) -> dict[int, Published]:
    latest = {getattr(row, subject): row for row in rows.filter(effective_from__lte=day).order_by("effective_from")}
    return {pk: row for pk, row in latest.items() if (row.effective_to or day) >= day}


def _judged(
    name: str,
    day: date,
    step: ComputedRate | None,
    last_closes: Iterable[date | None],
    needed: int,
    published: MarginRate | TrackingRate | None,
) -> RateInForce:
    if step and step.cause:
        return RateInForce(None, step, Message.from_json(step.cause), published)
    if step is None or step.rate is None:
        cause = Message(
            "The history of {name} is too short: a rate needs {needed} closes before {day}.",
            name=name,
            needed=needed,
            day=day,
        )
        return RateInForce(None, step, cause, published)
    if gap := stale(name, min(last or date.min for last in last_closes), day):
        return RateInForce(None, None, gap, published)
    return RateInForce(step.rate, step, None, published)
