from datetime import date
from typing import Any

from django.db.models import Q
from django.http import HttpRequest

from accounts.models import Account
from accounts.scoping import scope
from margin.guarantees.models import AccountGuarantee
from tabular.web.panels import Panel


def of_account(request: HttpRequest, date: date, account: Account) -> dict[str, Any] | None:
    with scope(account.participant_id):
        in_force = AccountGuarantee.on(date).filter(Q(account=account) | Q(guarantor=account))
    guarantees = list(in_force.select_related("account", "guarantor"))
    return {"guarantees": guarantees} if guarantees else None


PANELS = [Panel("account", "guarantees/panel.html", of_account, "guarantees.view_accountguarantee")]
