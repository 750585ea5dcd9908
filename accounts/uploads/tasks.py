from celery import shared_task
from django.utils import timezone

from accounts.jobs import enqueue
from accounts.uploads import processing


@shared_task
def process_upload(upload_id: int) -> None:
    processing.process(upload_id)


@shared_task
def sweep_uploads() -> None:
    for upload_id in processing.stalled(timezone.now()):
        enqueue(process_upload, upload_id)
