from datetime import date
from typing import Any

from django.http import HttpRequest

from accounts.models import Account
from margin.instruments.reports import basket_reports
from tabular.web.panels import Panel


def baskets(request: HttpRequest, date: date, account: Account) -> dict[str, Any] | None:
    reports = list(basket_reports(account, date))
    return {"baskets": reports} if reports else None


PANELS = [Panel("account", "instruments/baskets.html", baskets, "positions.view_position", order=30)]
