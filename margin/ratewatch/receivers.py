from typing import Any

from django.dispatch import receiver

from accounts.jobs import enqueue
from margin.ratewatch import tasks
from rates.signals import update_requested


@receiver(update_requested)
def hand_to_worker(underlying_id: int, **_: Any) -> None:
    enqueue(tasks.update, underlying_id)
