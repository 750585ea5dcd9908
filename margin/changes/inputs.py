"""The inputs that differ between an account's two results, worded for a reader."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple, TypeAlias

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from margin.changes.parts import Part
from margin.changes.positions import Exercisable, identity
from margin.changes.sides import End, State
from margin.changes.steps import expired, intervals_of
from margin.pages.explaining import Leg
from margin.risk.methods import NAME as RISK
from margin.rulebooks.edition import with_unit
from margin.rules.account import AccountType, Position
from margin.rules.instruments import Future
from margin.rules.storage import leg_to_json
from margin.runs.inputs import underlyings_of
from rates.securities.models import Eligibility
from tabular.web import formats

# One input: its part, its key, its label and its value.
_Fact: TypeAlias = tuple[Part, object, str, str]


class Difference(NamedTuple):
    part: Part
    label: str
    before: str
    after: str


def differences(before: End, after: End) -> list[Difference]:
    """List the inputs that differ, in the order of the steps.

    A price or a rate is listed only if both results have it.
    """
    old, new = ({(part, key): fact for part, key, *fact in _facts(side)} for side in (before, after))
    found = [Difference(key[0], label, old[key][1], text) for key, (label, text) in new.items() if key in old]
    found += _quantities(before.state, after.state)
    return sorted((each for each in found if each.before != each.after), key=lambda each: list(Part).index(each.part))


def _quantities(before: State, after: State) -> Iterator[Difference]:
    gone = {identity(position.instrument) for position in expired(before, after)}
    held: dict[tuple[object, ...], tuple[Position, list[Decimal]]] = {}
    for end, state in enumerate((before, after)):
        for position in state.account.positions:
            key = identity(position.instrument), position.cover
            held.setdefault(key, (position, [Decimal(0), Decimal(0)]))[1][end] += position.quantity
    for (name, _cover), (position, quantities) in held.items():
        leg = Leg(leg_to_json(position))
        label = " · ".join(filter(None, (leg.name, leg.cover)))
        yield Difference(Part.TIME if name in gone else Part.POSITIONS, label, *map(formats.number, quantities))


def _facts(side: End) -> Iterator[_Fact]:
    yield from _market(side.state)
    yield from _rules(side.state)
    yield Part.TIME, "day", _("Date"), formats.day(side.state.day)
    if side.equity is not None and side.state.account.account_type is AccountType.CLIENT:
        yield Part.CASH, "cash", _("Cash"), formats.money(side.state.account.cash)


def _market(state: State) -> Iterator[_Fact]:
    for symbol, underlying in underlyings_of(state.account).items():
        named, rate = {"name": symbol}, underlying.margin_rate
        yield Part.PRICES, symbol, symbol, formats.price(underlying.price)
        yield Part.RATES, symbol, _("Margin rate of %(name)s") % named, formats.percent(rate and rate * 100)
        yield Part.RATES, (symbol, "group"), _("Group of %(name)s") % named, formats.number(underlying.group)
        is_reduced = formats.shown(underlying.reduced_margin)
        yield Part.RATES, (symbol, "reduced"), _("Reduced margin on %(name)s") % named, is_reduced
        eligibility = str(Eligibility(underlying.eligibility).label)
        yield Part.RATES, (symbol, "eligibility"), _("Eligibility of %(name)s") % named, eligibility
    for symbol, interval in intervals_of(state).items():
        label = _("Margin interval of %(name)s") % {"name": symbol}
        yield Part.RATES, (symbol, "interval"), label, formats.percent(interval, 4)
    for position in state.account.positions:
        contract = position.instrument
        if isinstance(contract, Exercisable | Future):
            leg = Leg(leg_to_json(position))
            yield Part.PRICES, identity(contract), leg.name, leg.price
            if margins := getattr(contract, "margins", None):
                amount = (state.account.hedger and margins.hedger) or margins.speculator
                label = _("Exchange's margin on %(name)s") % {"name": leg.name}
                yield Part.RATES, identity(contract), label, formats.money(amount)


def _rules(state: State) -> Iterator[_Fact]:
    account, rulebook = state.account, state.rulebook
    yield Part.RULES, "rulebook", _("Rulebook"), rulebook.name
    for name, parameter in rulebook.parameters.items():
        label = f"{capfirst(formats.worded(parameter.title))} ({parameter.article})"
        yield Part.RULES, (rulebook.name, name), label, with_unit(parameter.value, parameter.unit)
    method = state.settings[RISK]["methods"][account.name].upper() if RISK in state.settings else _("Strategy rules")
    yield Part.RULES, "method", _("Method"), method
    is_client = account.account_type is AccountType.CLIENT
    yield Part.RULES, "type", _("Client account"), formats.shown(is_client)
    references = ", ".join(special.reference for special in account.special_requirements)
    yield Part.RULES, "special", _("Special requirements"), references or formats.MISSING
