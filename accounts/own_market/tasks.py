from celery import shared_task

from accounts.own_market.twins import replace_twins


@shared_task
def sweep_twins() -> None:
    """For the desk's rows that were written in bulk, or at the same moment as a firm's."""
    replace_twins()
