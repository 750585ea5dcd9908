"""One account's figures in one currency, worded from what its result stored."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from django.utils.translation import gettext

from margin.rules.instruments import Forward, Future
from margin.rules.parameters import Unit
from margin.rules.results import ZERO
from margin.rules.terms import TERMS, codes_in, fill
from margin.rules.unhedged.items import Item, Quotes, is_currency_position, is_foreign_security, items_of
from margin.rules.unhedged.term import Horizon, TermRates, to_decimal
from margin.rules.unhedged.wording import RULES
from margin.runs.models import AccountResult
from tabular.web import formats


class ItemRow(NamedTuple):
    kind: str
    due: date | None
    days: int | None
    amount: Decimal
    value: Decimal | None
    term_rate: Decimal | None  # in per cent, weighted and capped
    term_risk: Decimal | None  # before any netting


class LineRow(NamedTuple):
    article: str
    title: str
    maturities: list[str]
    words: str
    figures: str
    requirement: Decimal


class AccountExplanation:
    def __init__(self, result: AccountResult, currency: str) -> None:
        self.result, self.currency = result, currency
        self.margin = Decimal((result.currency_margins or {})[currency])
        self._lines = [line for line in result.explanation.content["lines"] if line.get("currency") == currency]

    def lines(self) -> list[LineRow]:
        return [_line_row(line) for line in self._lines]

    def items(self) -> list[ItemRow]:
        """A position's value and term risk are shown where a line was computed from them."""
        positions = self.result.explanation.inputs().positions
        held = (p for p in positions if is_currency_position(p.instrument) or is_foreign_security(p.instrument))
        items = [item for p in held for item in items_of(p, lambda _: ZERO) if item.currency == self.currency]
        underlying = Quotes(positions).underlying(self.currency)
        horizon = Horizon(self.result.date, self.result.run.rules())
        has_term_risk = any("term_rate" in line["terms"] for line in self._lines)
        rates = TermRates.of(underlying.group, horizon) if has_term_risk and underlying.group else None
        items.sort(key=lambda item: item.due or date.min)
        return list(self._item_rows(items, None if underlying.currency else underlying.price, rates))

    def _item_rows(self, items: list[Item], spot: Decimal | None, rates: TermRates | None) -> Iterator[ItemRow]:
        for item in items:
            value = None if spot is None else item.amount * spot
            rate = rates.weighted(item.due) if rates and item.due else None
            yield ItemRow(
                _kind(item),
                item.due,
                (item.due - self.result.date).days if item.due else None,
                item.amount,
                value,
                None if rate is None else to_decimal(100 * rate),
                None if rate is None or value is None else to_decimal(Fraction(abs(value)) * rate),
            )


def _kind(item: Item) -> str:
    instrument = item.position.instrument
    if isinstance(instrument, Forward):
        other = instrument.against.symbol if instrument.against else "CAD"
        return f"{gettext('Forward')} {instrument.underlying.symbol}/{other}"
    if isinstance(instrument, Future):
        return gettext("Future")
    if is_foreign_security(instrument):
        return instrument.underlying.symbol
    if getattr(instrument, "non_allowable", False):
        return gettext("Non-allowable asset")
    return gettext("Asset") if item.amount > 0 else gettext("Liability")


def _line_row(line: dict[str, Any]) -> LineRow:
    # A semicolon parts the arguments, since a figure may hold a comma.
    formula = line["formula"].replace(",", ";") if codes_in(line["formula"]) else ""
    is_match = "days_apart" in line["terms"]
    return LineRow(
        line["article"],
        gettext(RULES[line["rule"]].title),
        sorted({leg["expiry"] for leg in line["legs"] if is_match and "expiry" in leg}),
        fill(formula, lambda code: f"[{formats.worded(TERMS[code].label)}]"),
        fill(formula, lambda code: _figure(Decimal(line["terms"][code]), TERMS[code].unit)),
        Decimal(line["requirement"]),
    )


def _figure(value: Decimal, unit: Unit) -> str:
    if unit is Unit.MONEY:
        return formats.money(value)
    return formats.percent(100 * value) if unit is Unit.RATE else formats.number(value)
