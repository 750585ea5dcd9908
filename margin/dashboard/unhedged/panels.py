import datetime
from typing import Any

from django.http import HttpRequest

from accounts.models import Participant
from margin.dashboard.unhedged.margins import currency_margins_on
from margin.dashboard.unhedged.views import SEE_RESULTS, CurrencyMarginTable
from tabular.web.panels import Panel


def by_currency(request: HttpRequest, date: datetime.date, participant: Participant) -> dict[str, Any] | None:
    rows = currency_margins_on(date, Participant.visible_to(request.user).filter(pk=participant.pk))
    return {"table": CurrencyMarginTable(rows, exclude=["participant"])} if rows else None


PANELS = [Panel("participant", "unhedged/panel.html", by_currency, SEE_RESULTS)]
