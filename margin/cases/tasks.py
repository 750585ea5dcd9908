from celery import shared_task

from margin.cases.calls.following import follow_calls
from margin.cases.reminders import follow_cases
from margin.limits import clock


@shared_task
def follow_up() -> None:
    today = clock.today()
    follow_cases(today)
    follow_calls(today)
