from celery import shared_task

from margin.findings.announcements import announce_new_findings


@shared_task
def announce() -> None:
    announce_new_findings()
