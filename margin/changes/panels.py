from datetime import date
from typing import Any

from django.http import HttpRequest

from accounts.models import Account, Participant
from margin.runs.links import account_address, participant_address
from margin.runs.models import AccountResult, ParticipantResult
from tabular.web.formats import signed
from tabular.web.panels import Panel


def _since(results: Any, day: date, figure: str) -> dict[str, Any] | None:
    """Return the change in a stored figure since the previous computed day, without splitting it into causes."""
    latest = list(results.filter(is_current=True, date__lte=day).order_by("-date")[:2])
    if not latest or latest[0].date != day:
        return None
    if len(latest) < 2 or not all(result.is_complete for result in latest):
        return {"earlier": None}
    now, then = (getattr(result, figure) for result in latest)
    return {"earlier": latest[1].date, "before": then, "after": now, "change": signed(now - then)}


def of_account(request: HttpRequest, date: date, account: Account) -> dict[str, Any] | None:
    since = _since(AccountResult.visible_to(request.user).filter(account=account), date, "requirement")
    return since and since | {"address": account_address(account.pk, date)}


def of_participant(request: HttpRequest, date: date, participant: Participant) -> dict[str, Any] | None:
    since = _since(ParticipantResult.visible_to(request.user).filter(participant=participant), date, "total_margin")
    return since and since | {"address": participant_address(participant.pk, date)}


PANELS = [
    Panel("account", "changes/panel.html", of_account, "runs.view_accountresult", order=5),
    Panel("participant", "changes/panel.html", of_participant, "runs.view_participantresult", order=5),
]
