"""Keeps rates and results in step with each change to closes, published rates and groups."""

from datetime import date
from typing import Any

from django.db.models.signals import pre_save
from django.dispatch import receiver

from rates.history.arrivals import closes_changed, record_defects, request_update
from rates.history.loading import keep_first_versions
from rates.models import (
    AssetClass,
    Close,
    GroupMembership,
    GroupReview,
    GroupTable,
    MarginRate,
    ResetPeriod,
    TrackingPair,
    TrackingRate,
    Underlying,
)
from rates.signals import announce_market_change, on_change, on_edit


@on_change(Underlying)
def underlying_changed(underlying: Underlying) -> None:
    if underlying.owner_id:
        return
    if stored := Underlying.objects.filter(pk=underlying.pk, closes__isnull=False).first():
        record_defects(stored)
        request_update([underlying.pk])
    announce_market_change(None, None, underlyings=[underlying.pk])


@on_edit(Underlying)
def underlying_edited(before: Underlying, after: Underlying) -> None:
    # An underlying's terms have no date: an edit corrects a mistake, on every day.
    if bears_on_figures(before, after) and not after.owner_id:
        announce_market_change(date.min, None, underlyings=[after.pk])


def bears_on_figures(before: Underlying, after: Underlying) -> bool:
    """Tell whether an edit changes more than an underlying's names."""
    terms = (field.attname for field in after._meta.fields if field.name not in ("name_en", "name_fr"))
    return any(getattr(before, name) != getattr(after, name) for name in terms)


@receiver(pre_save, sender=Close)
def close_changing(instance: Close, raw: bool, **_: Any) -> None:
    if not raw and (stored := Close.objects.filter(pk=instance.pk).first()):
        keep_first_versions([stored])
        # A confirmation applied to the old figure, so a correction clears it.
        if stored.is_confirmed and stored.value != instance.value:
            instance.is_confirmed = False
            Close.objects.filter(pk=instance.pk).update(is_confirmed=False)  # The save may name only some fields.


@on_change(Close)
def close_changed(close: Close) -> None:
    closes_changed(close.underlying, close.date, close.date)


@on_change(MarginRate)
def margin_rate_changed(rate: MarginRate) -> None:
    _terms_changed(rate.effective_from, [rate.underlying_id])


@on_change(TrackingPair)
def pair_changed(pair: TrackingPair) -> None:
    _terms_changed(date.min, [pair.first_id, pair.second_id])


@on_change(TrackingRate)
def tracking_rate_changed(rate: TrackingRate) -> None:
    _terms_changed(rate.effective_from, [rate.pair.first_id, rate.pair.second_id])


@on_change(GroupMembership)
def membership_changed(membership: GroupMembership) -> None:
    _terms_changed(membership.effective_from, [membership.currency_id])


@on_change(GroupReview)
def review_changed(review: GroupReview) -> None:
    # Of a review's criteria, only whether a future is listed bears on a margin.
    announce_market_change(review.date, None, underlyings=[review.currency_id])


@on_change(GroupTable)
def table_changed(table: GroupTable) -> None:
    _terms_changed(table.effective_from, _of_class(AssetClass.CURRENCY))


@on_change(ResetPeriod)
def reset_period_changed(period: ResetPeriod) -> None:
    request_update(_of_class(period.asset_class))


def _terms_changed(first: date, underlying_ids: list[int]) -> None:
    request_update(underlying_ids)
    announce_market_change(first, None, underlyings=underlying_ids)


def _of_class(asset_class: str) -> list[int]:
    return list(Underlying.objects.filter(asset_class=asset_class).values_list("pk", flat=True))
