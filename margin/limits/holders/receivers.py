from collections.abc import Iterable
from typing import Any

from django.db.models.signals import post_delete, post_save
from django.dispatch import receiver

from accounts.jobs import enqueue
from accounts.models import Client
from accounts.signals import clients_written
from margin.limits.holders import comparing, tasks


@receiver(clients_written)
def clients_changed(clients: Iterable[int], **_: Any) -> None:
    comparing.queue(clients)
    enqueue(tasks.compare_clients)


@receiver([post_save, post_delete], sender=Client)
def client_changed(instance: Client, raw: bool = False, **_: Any) -> None:
    if not raw:
        clients_changed([instance.pk])
