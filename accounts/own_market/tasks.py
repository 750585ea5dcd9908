from celery import shared_task

from accounts.own_market.twins import replace_twins


@shared_task
def sweep_twins() -> None:
    """Replace the own records whose twins the desk wrote in bulk, or at the same moment as the firm."""
    replace_twins()
