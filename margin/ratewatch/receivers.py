from typing import Any

from django.db.models.signals import post_delete, post_save
from django.dispatch import receiver

from accounts.jobs import enqueue
from margin.ratewatch import tasks
from margin.ratewatch.models import ReclassificationRequest
from margin.ratewatch.rate_checks import check_rates
from margin.rulebooks.models import RulebookPeriod
from rates.history.arrivals import request_update
from rates.models import FLOATING_CLASSES, GroupMembership, GroupReview, TrackingPair, Underlying
from rates.signals import on_change, rates_updated, update_requested


@receiver(update_requested)
def hand_to_worker(underlying_id: int, **_: Any) -> None:
    enqueue(tasks.update, underlying_id)


@receiver(rates_updated)
def check_new_rates(underlying: Underlying, **_: Any) -> None:
    check_rates(underlying)
    for pair in TrackingPair.objects.filter(second=underlying).select_related("first"):
        check_rates(pair.first)


@on_change(RulebookPeriod)
def rulebook_changed(period: RulebookPeriod) -> None:
    """Check every computed rate again when a rulebook's dates change, since its method has other violations."""
    rated = Underlying.objects.filter(asset_class__in=FLOATING_CLASSES, closes__isnull=False).distinct()
    request_update(rated.values_list("pk", flat=True))


@receiver([post_save, post_delete], sender=GroupMembership)
@receiver([post_save, post_delete], sender=GroupReview)
@receiver(post_save, sender=ReclassificationRequest)
def groups_changed(raw: bool = False, **_: Any) -> None:
    if not raw:
        enqueue(tasks.watch_groups)
