from celery import shared_task

from margin.limits import clock
from margin.limits.notices import announce_coming_notices
from margin.limits.recount import recount_everything_due, recount_pending


@shared_task
def recount() -> None:
    recount_pending()


@shared_task
def sweep() -> None:
    recount_everything_due()


@shared_task
def announce_notices() -> None:
    announce_coming_notices(clock.today())
