"""Each account's requirement as the firm gives it and as the desk computes it."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from accounts.reported.models import ReportedRequirement
from margin.runs.models import AccountResult


class Agreement(models.TextChoices):
    SHORT = "short", _("The firm asks too little")
    UNREPORTED = "unreported", _("The firm gives no figure")
    UNCOMPUTED = "uncomputed", _("The desk has no figure")
    ABOVE = "above", _("The firm asks more than the least")
    AGREES = "agrees", _("The figures agree")


@dataclass(frozen=True)
class Compared:
    date: date
    participant: str
    account: int
    number: str
    reported: Decimal | None
    requirement: Decimal | None

    @property
    def shortfall(self) -> Decimal | None:
        """By how much the firm's figure is under the desk's. It is negative when the firm asks more."""
        return None if self.reported is None or self.requirement is None else self.requirement - self.reported

    @property
    def agreement(self) -> Agreement:
        if self.shortfall is None:
            return Agreement.UNREPORTED if self.reported is None else Agreement.UNCOMPUTED
        if not self.shortfall:
            return Agreement.AGREES
        return Agreement.SHORT if self.shortfall > 0 else Agreement.ABOVE


def compare(user: User, day: date, participant_id: int | None = None) -> list[Compared]:
    """Compare the accounts of the firms that gave figures for the day, the largest shortfall first.

    An account that the firm leaves out is listed, unless the desk too requires nothing of it.
    """
    columns = ("account__participant__code", "account", "account__number", "requirement")
    given = ReportedRequirement.visible_to(user).filter(date=day)
    if participant_id:
        given = given.filter(account__participant=participant_id)
    firms = given.order_by().values("account__participant")
    results = AccountResult.visible_to(user).filter(date=day, is_current=True, participant__in=firms)
    reported = {(firm, pk, number): amount for firm, pk, number, amount in given.values_list(*columns)}
    computed = {(firm, pk, number): amount for firm, pk, number, amount in results.values_list(*columns)}
    rows = [
        Compared(day, *account, reported.get(account), computed.get(account))
        for account in reported.keys() | computed.keys()
        if account in reported or computed[account] != 0
    ]
    ranks = {agreement: rank for rank, agreement in enumerate(Agreement)}
    return sorted(
        rows, key=lambda row: (ranks[row.agreement], -abs(row.shortfall or row.requirement or Decimal(0)), row.number)
    )
