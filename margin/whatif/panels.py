from datetime import date
from typing import Any

from django.http import HttpRequest

from accounts.models import Account
from accounts.positions.snapshots import current_snapshots
from margin.whatif.scenario import PERMISSION
from tabular.web.panels import Panel


def of_account(request: HttpRequest, date: date, account: Account) -> dict[str, Any] | None:
    return {} if current_snapshots(date).filter(participant=account.participant_id).exists() else None


PANELS = [Panel("account", "whatif/panel.html", of_account, PERMISSION, order=6)]
