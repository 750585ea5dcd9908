from celery import shared_task
from django.conf import settings
from django.utils import timezone

from accounts.jobs import enqueue
from margin.ratewatch.fetching import fetch_closes
from margin.ratewatch.group_checks import check_groups
from rates.history.rebuild import update_rates
from rates.models import PendingUpdate


@shared_task
def update(underlying_id: int) -> None:
    update_rates(underlying_id)


@shared_task
def sweep() -> None:
    """Take up what a dead worker or an absent broker left pending."""
    for underlying_id in PendingUpdate.objects.values_list("underlying", flat=True).distinct():
        enqueue(update, underlying_id)


@shared_task
def watch_groups() -> None:
    check_groups(timezone.localdate())


@shared_task
def fetch() -> None:
    if settings.VALET_URL:
        fetch_closes(settings.VALET_URL, timezone.localdate())
