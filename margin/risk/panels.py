from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext as _

from accounts.models import Account
from margin.risk.methods import ARRAYS, NAME
from margin.risk.models import AssumptionSet, CapitalMethod, Election, Status
from margin.rules.scan.assumptions import Assumptions, Method
from margin.rules.scan.scenarios import Scenario, scenarios_of
from margin.runs.models import AccountResult
from tabular.web.charts import Bar, BarChart
from tabular.web.panels import Panel


def scenarios(request: HttpRequest, date: date, account: Account) -> dict[str, Any] | None:
    """Return the panel of a scan's scenarios, from the stored result alone so that a past day looks as it did."""
    if account.is_client:
        return None
    results = AccountResult.visible_to(request.user).filter(account=account, date=date, is_current=True)
    result = results.filter(explanation__isnull=False).select_related("explanation").first()
    content = result.explanation.content if result else {}
    if not result or NAME not in content["extras"]:
        return None
    extras, settings = content["extras"][NAME], content["settings"][NAME]
    elected = Method(settings["methods"][content["inputs"]["name"]])
    scanned = [line for line in content["lines"] if "losses" in line] if result.is_complete else []
    return {
        "elected": CapitalMethod(elected).label,
        "applied": extras["method"] == elected,
        "requirement": result.requirement,
        "strategy_requirement": extras["strategy_requirement"] and Decimal(extras["strategy_requirement"]),
        "from_file": ARRAYS in settings,
        "scans": [_scan(line, elected, {} if ARRAYS in settings else settings["assumptions"]) for line in scanned],
    }


def _scan(line: dict[str, Any], method: Method, assumptions: dict[str, Any]) -> dict[str, Any]:
    symbols = sorted({leg["underlying"] for leg in line["legs"]})
    name = line.get("reference") or ", ".join(symbols)
    multiple = Decimal(assumptions.get("extreme_multiple", Assumptions.extreme_multiple))
    losses = dict(zip(scenarios_of(method, multiple), map(Decimal, line["losses"]), strict=True))
    worst = max(losses.values())
    bars = [
        Bar(
            _label(scenario, from_file=not assumptions),
            loss,
            tone="good" if loss <= 0 else "bad" if loss == worst else "warning",
        )
        for scenario, loss in sorted(losses.items())
    ]
    return {
        "name": name,
        "requirement": Decimal(line["requirement"]),
        "intervals": {symbol: Decimal(assumptions["intervals"][symbol]) for symbol in symbols if assumptions},
        "chart": BarChart(_("Loss in each scenario for %(name)s") % {"name": name}, bars),
    }


def _label(scenario: Scenario, from_file: bool) -> str:
    if scenario.extreme and from_file:  # the arrays do not say how far the price moved
        return _("Extreme rise, weighted") if scenario.price_move > 0 else _("Extreme fall, weighted")
    move = _("Price %(move)s") % {"move": _signed(scenario.price_move)}
    if scenario.extreme:
        return _("%(move)s, weighted") % {"move": move}
    if scenario.volatility_move > 0:
        return _("%(move)s, volatility up") % {"move": move}
    return _("%(move)s, volatility down") % {"move": move} if scenario.volatility_move else move


def _signed(move: Fraction) -> str:
    return f"{'+' if move > 0 else '−'}{abs(move)}" if move else "±0"


def awaiting(request: HttpRequest, date: date) -> dict[str, Any] | None:
    elections = Election.visible_to(request.user).filter(status=Status.PENDING).select_related("account__participant")
    pending = {"elections": list(elections), "sets": list(AssumptionSet.objects.filter(status=Status.PENDING))}
    return pending if any(pending.values()) else None


PANELS = [
    Panel("account", "risk/scenarios.html", scenarios, "risk.view_election", order=20),
    Panel("dashboard", "risk/awaiting.html", awaiting, "risk.decide_election", order=80),
]
