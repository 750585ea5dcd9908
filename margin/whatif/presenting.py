"""What the page shows of a scenario and of its answer."""

from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from margin.limits.pretrade.service import Verdict
from margin.pages.explaining import Leg, Line, line_of
from margin.rules.account import Account, AccountType, Position
from margin.rules.instruments import Holding
from margin.rules.storage import leg_to_json
from margin.runs.inputs import underlyings_of
from margin.whatif.calculator import Answer, Calculator
from margin.whatif.chart import PayoffChart
from margin.whatif.draft import Draft, as_typed
from margin.whatif.scenario import Leg as AskedLeg
from tabular.web import formats
from tabular.web.formats import signed

_MOST_CHARTS = 4


def answer_context(answer: Answer) -> dict[str, Any]:
    calculator, before, after = answer.calculator, answer.before, answer.after
    scenario = calculator.scenario

    def worded(lines: list[dict[str, Any]]) -> list[Line]:
        return [line_of(line, calculator.rulebook, scenario.day) for line in lines]

    return {
        "answer": answer,
        "is_client": calculator.book.is_client,
        "is_changed": bool(scenario.legs or scenario.close or scenario.deposit),
        "shows_equity": calculator.book.is_client and bool(scenario.account or scenario.deposit),
        "change": signed(answer.change),
        "gaps": dict.fromkeys([*after.gaps, *before.gaps]),
        "lines": worded(after.lines),
        "ended_lines": worded([line for line in before.lines if after.lines and line not in after.lines]),
        "charts": [PayoffChart(each) for each in answer.payoffs[:_MOST_CHARTS]],
        "is_refused": any(effect.verdict == Verdict.REFUSED for effect in answer.limits),
    }


def form_context(draft: Draft, calculator: Calculator) -> dict[str, Any]:
    """A row for every leg, even a faulty one, so that it can be mended or removed."""
    legs, positions = [], []
    for typed in draft.legs:
        row: dict[str, Any] = {**as_typed(typed), "takes_price": True}
        with suppress(ValidationError):
            (trade,) = calculator.market.trades([AskedLeg(typed.get("symbol", ""), Decimal(1))])
            position = trade.position
            positions.append(position)
            takes_price = not isinstance(position.instrument, Holding)
            name = Leg(leg_to_json(position)).name if takes_price else ""
            row |= {"symbol": trade.symbol, "name": name, "quoted": _shown(trade.quoted), "takes_price": takes_price}
        legs.append(row)
    return {
        "legs": legs,
        "settings": as_typed(draft.settings),
        "held": [
            {"key": key, "leg": Leg(leg_to_json(position)), "change": change, "shown": signed(change)}
            for key, position, change in calculator.held
        ],
        "underlyings": [] if calculator.scenario.account else list(_underlyings(draft, calculator, positions)),
    }


def _underlyings(draft: Draft, calculator: Calculator, positions: list[Position]) -> Iterator[dict[str, Any]]:
    market, typed = calculator.market, {row.get("symbol"): row for row in draft.underlyings}
    used = underlyings_of(Account("", AccountType.CLIENT, tuple(positions)))
    for symbol in dict.fromkeys([*used, *filter(None, typed)]):
        quote = market.quotes.get(market.ids.get(symbol, 0))
        of_the_day = {"day_price": _shown(quote.price), "day_rate": _shown(quote.rate)} if quote else {}
        yield {"symbol": symbol, "quote": quote, **of_the_day, **as_typed(typed.get(symbol, {}))}


def _shown(figure: Decimal | None) -> str:
    return "" if figure is None else formats.price(figure)


def faults_of(errors: Any, draft: Draft, path: tuple[str, ...] = ()) -> Iterator[str]:
    """Each error of a serializer or of the calculator, after the name of what it is about."""
    if isinstance(errors, dict):
        for name, inner in errors.items():
            yield from faults_of(inner, draft, (*path, *str(name).split(".")))
        return
    labels = {
        "account": _("Account"),
        "account_type": _("Type of account"),
        "asset_class": _("Class"),
        "date": _("Date"),
        "deposit": _("Deposit"),
        "margin_rate": _("Margin rate"),
        "price": _("Price"),
        "quantity": _("Quantity"),
        "rulebook": _("Rulebook"),
        "symbol": _("Symbol"),
    }
    names = [labels[name] for name in path if name in labels]
    if len(path) > 1 and path[0] in ("legs", "underlyings"):
        names.insert(0, getattr(draft, path[0])[int(path[1])].get("symbol", formats.MISSING))
    elif path == ("legs",):
        names = [_("Legs")]
    for error in errors:
        yield _("%(subject)s: %(fault)s") % {"subject": ", ".join(names), "fault": error} if names else str(error)
