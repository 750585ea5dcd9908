import datetime
from typing import Any

from django.http import HttpRequest

from accounts.models import Account, Participant
from margin.limits.book import parties_of
from margin.limits.models import Total
from margin.limits.overview import count_holder
from margin.limits.tables import TONES
from margin.limits.views import gravest_first
from tabular.web.panels import Panel

_SHOWN = 5


def largest(request: HttpRequest, date: datetime.date, participant: Participant | None = None) -> dict[str, Any] | None:
    totals = Total.visible_to(request.user).filter(date=date).select_related("participant")
    shown = gravest_first(totals.filter(participant=participant) if participant else totals)[:_SHOWN]
    return {"totals": [(total, TONES[total.status]) for total in shown]} if shown else None


def of_account(request: HttpRequest, date: datetime.date, account: Account) -> dict[str, Any] | None:
    account = account.on(date)
    party = parties_of(account.participant_id, account.client_id, account.participant_has_interest)[0]
    count = count_holder(request.user, party, date, across=False)
    sides = [(side, TONES[side.status]) for side in count.sides]
    return {"party": party, "holder_name": count.name, "sides": sides, "caveats": count.caveats} if sides else None


PANELS = [
    Panel("dashboard", "limits/largest_panel.html", largest, "limits.view_total", order=40),
    Panel("participant", "limits/largest_panel.html", largest, "limits.view_total", order=40),
    Panel("account", "limits/account_panel.html", of_account, "limits.view_total"),
]
