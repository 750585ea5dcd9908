import datetime
from typing import Any

from django.http import HttpRequest

from accounts.models import Account
from margin.contracts.statements import SettlementStatement
from tabular.web.panels import Panel


def settlement(request: HttpRequest, date: datetime.date, account: Account) -> dict[str, Any] | None:
    held = SettlementStatement(date, Account.visible_to(request.user).filter(pk=account.pk)).accounts
    return {"settled": held[0]} if held else None


PANELS = [Panel("account", "contracts/account_panel.html", settlement, "contracts.view_fixing")]
