from datetime import date

from celery import shared_task

from margin.contracts.watch import check_contracts, latest_day


@shared_task
def check(day: str = "") -> None:
    """Check one day: by default, the latest that has positions."""
    if wanted := date.fromisoformat(day) if day else latest_day():
        check_contracts(wanted)
