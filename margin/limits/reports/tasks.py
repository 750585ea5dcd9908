from celery import shared_task

from margin.limits import clock
from margin.limits.reports import weeks
from margin.limits.reports.drafting import draft_stale_reports


@shared_task
def keep_reports() -> None:
    weeks.keep_reports(clock.today())


@shared_task
def draft_reports() -> None:
    draft_stale_reports()
