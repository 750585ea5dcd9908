from datetime import date

from django.urls import reverse


def account_address(account_id: int, later: date | int) -> str:
    """Return the address of the page of an account's changes up to `later`, which is a day or a run's id."""
    return f"{reverse('changes:account', args=[account_id])}?to={later}"


def participant_address(participant_id: int, later: date | int) -> str:
    return f"{reverse('changes:participant', args=[participant_id])}?to={later}"
