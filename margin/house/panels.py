from datetime import date
from typing import Any

from django.http import HttpRequest

from accounts.models import Account
from margin.house.figures import house_figure
from margin.house.models import rate_choices
from margin.pages.explaining import Line
from margin.rulebooks.links import rule_address
from margin.rules.reference import find
from margin.rules.rulebook import Rulebook
from margin.rules.rulebooks import RULEBOOKS
from margin.runs.models import AccountResult
from tabular.web.panels import Panel


def house_rates(request: HttpRequest, date: date, account: Account) -> dict[str, Any] | None:
    """Return the panel of house rates, for the version of the result that the page shows."""
    versions = list(AccountResult.visible_to(request.user).filter(account=account, date=date))
    chosen = [each for each in versions if str(each.pk) == request.GET.get("result")]
    result = next(iter(chosen or [each for each in versions if each.is_current]), None)
    if result is None or (figure := house_figure(result)) is None:
        return None
    if not (figure.surcharge or figure.rates["underlyings"]):
        return None
    rulebook, titles = RULEBOOKS[result.run.rulebook], dict(rate_choices())
    named = {titles.get(name, name): rate for name, rate in figure.rates["parameters"].items()}
    return {
        "house": figure,
        "rates": [*figure.rates["underlyings"].items(), *named.items()],
        "lines": [_line(line, rulebook, date) for line in figure.lines],
    }


def _line(stored: dict[str, Any], rulebook: Rulebook, day: date) -> Line:
    key = stored["article"], stored["rule"]
    return Line(stored, find(rulebook, *key), rule_address(rulebook.name, *key, day))


PANELS = [Panel("account", "house/panel.html", house_rates, "house.view_houserate", order=10)]
