from celery import shared_task

from margin.limits.holders import comparing


@shared_task
def compare_clients() -> None:
    comparing.compare_all()


@shared_task
def compare_every_client() -> None:
    comparing.queue_unannounced()
    comparing.compare_all()
