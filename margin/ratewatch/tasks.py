from celery import shared_task

from accounts.jobs import enqueue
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
