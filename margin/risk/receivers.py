from datetime import date, timedelta
from typing import Any

from django.dispatch import receiver

from accounts.signals import announce_book_change
from margin.risk.models import CapitalMethod, Election, RiskFile, Status
from margin.runs.models import AccountResult
from rates.signals import market_changed, on_change


@on_change(RiskFile)
def file_changed(file: RiskFile) -> None:
    elected = Election.unscoped.filter(status=Status.APPROVED, method=CapitalMethod.SPAN, effective_from__lte=file.date)
    for participant, account in set(elected.values_list("account__participant", "account")):
        announce_book_change(participant, file.date, file.date, accounts=[account])


@receiver(market_changed)
def closes_changed(last: date | None, underlyings: set[int], **_: Any) -> None:
    """Recompute elected accounts on the days after a changed close, which stays in their interval for a year."""
    if last is None or not underlyings:
        return
    elected = Election.unscoped.filter(status=Status.APPROVED).values("account")
    later = AccountResult.unscoped.filter(account__in=elected, date__gt=last, is_current=True)
    for participant, account in later.order_by().values_list("participant", "account").distinct():
        announce_book_change(participant, last + timedelta(1), None, accounts=[account])
